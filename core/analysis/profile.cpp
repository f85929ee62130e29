#include "core/analysis/profile.h"

#include "core/geometry/roots.h"

namespace ifelab {

std::vector<ProfilePoint> profile(const Solution& solution, const ReferenceSolution& reference, Point from, Point to) {
    constexpr int steps = 400;
    const Problem& problem = solution.model.problem();
    from = problem.box.nearestTo(from);
    to = problem.box.nearestTo(to);
    const Vector along = (to - from).normalized().head(problem.dimension);
    std::vector<ProfilePoint> result;
    double start = 0;
    for (const SignStretch& run : signStretches(*problem.levelSet, from, to)) {
        const Side side = sideOfSign(run.sign);
        const int count = 1 + static_cast<int>(steps * (run.end - start));
        std::vector<Point> points;
        for (int k = 0; k <= count; ++k)
            points.emplace_back(from + std::lerp(start, run.end, static_cast<double>(k) / count) * (to - from));
        const Matrix ours = solution.evaluate(side, points);
        const Matrix theirs = reference ? reference.uncheckedJets(side, points) : ours;
        const Matrix betas = problem.beta[side].unchecked(points);
        for (int k = 0; k <= count; ++k) {
            const auto flux = [&](const Matrix& jets) {
                return betas(k, 0) * jets.row(k).tail(problem.dimension).dot(along);
            };
            result.push_back(
                {(points[k] - from).norm(), points[k], side, ours(k, 0), flux(ours), theirs(k, 0), flux(theirs)});
        }
        start = run.end;
    }
    return result;
}

Table profileTable(const std::vector<ProfilePoint>& points, int dimension, bool withReference) {
    using Cell = Table::Cell;
    Table table{"", {"distance", "x", "y", "z"}, {}};
    table.headings.resize(1 + dimension);
    table.headings.insert(table.headings.end(), {"side", "u", "flux"});
    if (withReference)
        table.headings.insert(table.headings.end(), {"true u", "true flux"});
    for (const ProfilePoint& point : points) {
        std::vector<Cell> row{Cell::rounded(point.distance)};
        for (int axis = 0; axis < dimension; ++axis)
            row.push_back(Cell::rounded(point.at[axis]));
        row.insert(row.end(), {Cell::word(nameOf(point.side)), Cell::rounded(point.value), Cell::rounded(point.flux),
                               Cell::rounded(point.trueValue), Cell::rounded(point.trueFlux)});
        row.resize(table.headings.size());
        table.rows.push_back(std::move(row));
    }
    return table;
}

} // namespace ifelab
