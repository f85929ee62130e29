#include "core/methods/gaps.h"

#include "core/space/layer_chart.h"

namespace ifelab {
namespace {

/// A piece, as seen from its largest border.
struct Footing {
    LayerChart::Sheet sheet;
    Point inside; ///< a point of the piece
    Point up;     ///< the mean normal into the piece, as long as the cell
};

Footing footingOf(const CutMesh& geometry, Id cell, int piece) {
    const CellPieces& cut = geometry.cut(cell);
    const CellPieces::Border& border = *std::ranges::max_element(cut.borders, {}, [&](const CellPieces::Border& each) {
        return std::ranges::count(each.pieces, piece) * each.rule.measure();
    });
    Point normal = 1e-9 * border.rule.measure() * border.rule.normals.front(); // a bubble has no mean
    for (Id i = 0; i < border.rule.size(); ++i)
        normal += border.rule.weights[i] * border.rule.normals[i];
    const Rule& rule = cut.pieces[piece];
    return {LayerChart::Sheet::through(cut.branches[border.branch], border.rule.points[border.rule.heaviest()]),
            rule.points[rule.heaviest()],
            (piece == border.pieces[1] ? 1 : -1) * geometry.mesh().diameter(cell) * normal.stableNormalized()};
}

/// Returns the first sheet or Dirichlet wall that lies above a piece, within the length of a cell.
std::optional<LayerChart::Sheet> ceilingOf(const Problem& problem, const Branches& branches, const Footing& footing) {
    double reach = 1;
    int wall = none;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        const bool rises = footing.up[axis] > 0;
        if (const double t =
                ((rises ? problem.box.max : problem.box.min)[axis] - footing.inside[axis]) / footing.up[axis];
            t > 0 && t < reach) {
            reach = t;
            wall = 2 * axis + (rises ? 1 : 0);
        }
    }
    const Point end = problem.box.nearestTo(footing.inside + reach * footing.up);
    const Partition::Stretch first = problem.partition->stretchesAlong(branches, footing.inside, end).front();
    if (first.next.levelSet)
        return LayerChart::Sheet::through(first.next, footing.inside + first.end * (end - footing.inside));
    if (!problem.isDirichlet(wall))
        return std::nullopt;
    return LayerChart::Sheet{
        {std::make_shared<const FlatLevelSet>(end, Sample{0, Point::Unit(wall / 2)}, problem.levelSet->tolerance())}};
}

/// Whether a test holds all over a rule. In space that has thousands of points, of which some hundred are tried.
template <class Test>
bool holdsOver(const Rule& rule, const Test& test) {
    for (Id i = 0; i < rule.size(); i += 1 + 2 * (rule.size() / 300))
        if (!test(rule.points[i]))
            return false;
    return true;
}

/// Returns the chart of a gap that is nowhere thicker than `thickest`, in cells, or null. The sheets must not cross
/// nearby.
std::shared_ptr<const LayerChart> gapChart(const Setup& setup, const Footing& footing, const Branches& branches,
                                           const Rule& rule, double thickest) {
    const std::optional<LayerChart::Sheet> ceiling = ceilingOf(*setup.problem, branches, footing);
    if (!ceiling || (ceiling->branch.levelSet->isFlat() && footing.sheet.branch.levelSet->isFlat()))
        return nullptr;
    LayerChart::Sheet floor = footing.sheet;
    if (ceiling->branch.levelSet == floor.branch.levelSet && ceiling->branch.ridge)
        floor = {ceiling->branch, -ceiling->ridgeSign};
    const auto chart =
        std::make_shared<const LayerChart>(setup.settings.dimension, footing.inside, footing.up, floor, ceiling);
    const Point middle = rule.centroid();
    const bool fits = holdsOver(rule, [&](const Point& point) {
        const auto [a, b] = chart->distancesAt(point);
        const auto [beyondA, beyondB] = chart->distancesAt(middle + 1.3 * (point - middle));
        return a + b < thickest && std::min(a, b) > -1e-3 * (a + b) && beyondA + beyondB > 0;
    });
    return fits ? chart : nullptr;
}

/// The form also reads a piece's functions on its borders and faces, which reach further than its own points.
bool holdsOnRim(const LayerChart& chart, const CutMesh& geometry, Id cell, int piece) {
    const auto isCharted = [&](const Point& point) {
        const auto [a, b] = chart.distancesAt(point);
        return std::isfinite(a + b);
    };
    for (const CellPieces::Border& border : geometry.cut(cell).borders)
        if (std::ranges::count(border.pieces, piece) > 0 && !holdsOver(border.rule, isCharted))
            return false;
    for (int face = 0; face < geometry.mesh().faceCount(cell); ++face)
        for (const Facet& facet : geometry.facets(cell, face, 3))
            if (facet.pieces[facet.cells[0] == cell ? 0 : 1] == piece && !holdsOver(facet.rule, isCharted))
                return false;
    return true;
}

bool leavesGapToWall(const Setup& setup, Id cell) {
    constexpr double narrow = 0.5;
    const CutMesh& geometry = *setup.geometry;
    const CellPieces& cut = geometry.cut(cell);
    if (!std::ranges::binary_search(geometry.mesh().boundaryCells(), cell))
        return false;
    return std::ranges::any_of(bothSides, [&](int piece) {
        return gapChart(setup, footingOf(geometry, cell, piece), {}, cut.pieces[piece], narrow) != nullptr;
    });
}

/// One smooth formula may have a second sheet in the fictitious element because it is a small closed curve. That does
/// no harm unless the two sheets are close.
bool isThinBetween(const Setup& setup, Id cell, const Branches& branches) {
    constexpr double narrow = 0.5;
    return std::ranges::any_of(bothSides, [&](int piece) {
        const Footing footing = footingOf(*setup.geometry, cell, piece);
        return setup.problem->partition->stretchesAlong(branches, footing.inside, footing.inside + narrow * footing.up)
                   .size() > 1;
    });
}

} // namespace

std::shared_ptr<const LevelSet> onlySheetAround(const Setup& setup, Id cell, Points corners) {
    const CutMesh& geometry = *setup.geometry;
    const Partition& partition = geometry.partition();
    const CellPieces& cut = geometry.cut(cell);
    if (cut.count() > 2 || partition.isVoid(cut.sides[0]) || partition.isVoid(cut.sides[1]))
        return nullptr;
    if (geometry.grouping() == Grouping::BySide)
        return partition.levelSetOf(cut.sides[1]);
    if (!cut.hasOneSheet)
        return nullptr;
    const std::shared_ptr<const LevelSet>& own = cut.branches[cut.borders.front().branch].levelSet;
    try {
        if (leavesGapToWall(setup, cell))
            return nullptr;
        const Branches near = partition.contentsOf(corners, true).branches;
        if (near.size() <= 1)
            return near.empty() ? own : near.front().levelSet;
        const CellPieces around =
            CellPieces::of(partition, near, corners, Accuracy::forFitting(1), Grouping::Connected);
        if (around.count() == 1)
            return own;
        if (around.hasOneSheet)
            return near[around.borders.front().branch].levelSet;
        return near.size() == 2 && near.front().ridge && !isThinBetween(setup, cell, near) ? own : nullptr;
    } catch (const Fault&) { // beyond the box a level set need not be defined
        return own;
    }
}

std::shared_ptr<const Chart> chartForPiece(const Setup& setup, Id cell, int piece, const Rule& rule) {
    constexpr double searched = 2.5;
    constexpr double thin = 0.25;
    const Footing footing = footingOf(*setup.geometry, cell, piece);
    try {
        const Branches near =
            setup.problem->partition->contentsOf(enlarged(setup.mesh().part(cell), searched), true).branches;
        if (auto chart = gapChart(setup, footing, near, rule, 1);
            chart && holdsOnRim(*chart, *setup.geometry, cell, piece))
            return chart;
        if (footing.sheet.branch.levelSet->isFlat())
            return nullptr;
        const auto chart =
            std::make_shared<const LayerChart>(setup.settings.dimension, footing.inside, footing.up, footing.sheet);
        const auto isNear = [&](const Point& point) { return std::abs(chart->distancesAt(point)[0]) < thin; };
        return holdsOver(rule, isNear) && holdsOnRim(*chart, *setup.geometry, cell, piece) ? chart : nullptr;
    } catch (const Fault&) { // beyond the box a level set need not be defined
        return nullptr;
    }
}

} // namespace ifelab
