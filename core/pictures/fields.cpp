#include "core/pictures/fields.h"

namespace ifelab {
namespace {

/// Fills the rows of consecutive tiles on one side. Formulas are evaluated for all their points at once.
void sampleRun(const Tessellation& tiles, Id first, Id last, const Solution& solution,
               const ReferenceSolution& reference, Fields& fields) {
    const Side side = tiles.tiles[first].side;
    const int dimension = solution.model.mesh().dimension();
    const Id start = tiles.firstPoint(first);
    const Id count = tiles.firstPoint(last) - start;
    Matrix jets(count, dimension + 1);
    for (Id tile = first; tile < last; ++tile) {
        const Points own = tiles.pointsOf(tile);
        auto rows = jets.middleRows(tiles.firstPoint(tile) - start, countOf(own));
        if (tiles.tiles[tile].cell == none)
            rows = solution.evaluate(side, own);
        else
            solution.space().evaluate(solution.values, solution.space().cellToRead(tiles.tiles[tile].cell, side),
                                      tiles.tiles[tile].piece, own, rows);
    }
    // Flat tiles reach a little past a curved interface, where a side's formulas need not be defined.
    const auto defined = [](double value) { return std::isfinite(value) ? value : 0.0; };
    const Points points = Points(tiles.points).subspan(start, count);
    auto flux = fields.flux.middleRows(start, count);
    flux.rightCols(3 - dimension).setZero();
    flux.leftCols(dimension) = -solution.model.problem().materials[side].flux(points, jets).unaryExpr(defined);
    fields.solution.segment(start, count) = jets.col(0).unaryExpr(defined);
    if (reference)
        fields.error.segment(start, count) = (jets.col(0) - reference.values(side, points)).unaryExpr(defined);
}

} // namespace

Fields sampleFields(const Tessellation& tiles, const Solution& solution, const ReferenceSolution& reference,
                    const Control& control) {
    const Id points = countOf(tiles.points);
    Fields fields{Vector(points), Eigen::MatrixX3d(points, 3), Vector(reference ? points : 0)};
    forRuns(countOf(tiles.tiles), std::clamp(countOf(tiles.tiles) / 32, 8, 128), control, [&](Id first, Id last) {
        for (Id start = first, end = first; start < last; start = end) {
            while (end < last && tiles.tiles[end].side == tiles.tiles[start].side)
                ++end;
            sampleRun(tiles, start, end, solution, reference, fields);
        }
    });
    return fields;
}

} // namespace ifelab
