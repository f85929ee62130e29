#include "core/analysis/profile.h"

namespace ifelab {

std::vector<ProfilePoint> profile(const Solution& solution, const ReferenceSolution& reference, Point from, Point to) {
    constexpr int steps = 400;
    const Problem& problem = solution.model.problem();
    from = problem.box.nearestTo(from);
    to = problem.box.nearestTo(to);
    std::vector<ProfilePoint> result;
    double start = 0;
    for (const Partition::Stretch& run : problem.partition->stretchesAlong(from, to)) {
        const Side side = run.side;
        if (problem.partition->isVoid(side)) {
            const double missing = std::numeric_limits<double>::quiet_NaN();
            for (const double t : {std::exchange(start, run.end), run.end})
                result.push_back(
                    {t * (to - from).norm(), from + t * (to - from), side, missing, missing, missing, missing});
            continue;
        }
        // Beta and the piece may change at a seam, so the ends are read a little way inside.
        const double margin = problem.partition->hasSeams() ? 1e-6 : 0;
        const int count = 1 + static_cast<int>(steps * (run.end - start));
        std::vector<Point> points;
        for (int k = 0; k <= count; ++k)
            points.emplace_back(
                from + std::lerp(start, run.end, std::clamp(static_cast<double>(k) / count, margin, 1 - margin)) *
                           (to - from));
        const Matrix ours = solution.evaluate(side, points);
        const Matrix theirs = reference ? reference.uncheckedJets(side, points) : ours;
        const std::vector<Point> along(points.size(), (to - from).normalized());
        const Vector ourFlux = problem.materials[side].normalFlux(points, along, ours);
        const Vector theirFlux = problem.materials[side].normalFlux(points, along, theirs);
        for (int k = 0; k <= count; ++k)
            result.push_back(
                {(points[k] - from).norm(), points[k], side, ours(k, 0), ourFlux[k], theirs(k, 0), theirFlux[k]});
        start = run.end;
    }
    return result;
}

Table profileTable(const std::vector<ProfilePoint>& points, const Scene& scene, bool withReference) {
    const int dimension = scene.domain.dimension;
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
        row.insert(row.end(),
                   {Cell::word(scene.nameOf(point.side)), Cell::rounded(point.value), Cell::rounded(point.flux),
                    Cell::rounded(point.trueValue), Cell::rounded(point.trueFlux)});
        if (std::isnan(point.value))
            std::fill(row.begin() + dimension + 2, row.end(), Cell::word(""));
        row.resize(table.headings.size());
        table.rows.push_back(std::move(row));
    }
    return table;
}

} // namespace ifelab
