#include "core/problem/wall_jumps.h"

#include "core/base/text.h"

namespace ifelab {
namespace {

/// A stretch of an edge in a Dirichlet wall, which may hold a jump.
struct Bracket {
    std::array<Point, 2> ends;
    std::array<double, 2> values{};
    bool crossesInterface = false;

    double change() const { return std::abs(values[1] - values[0]); }
    Point middle() const { return (ends[0] + ends[1]) / 2; }
};

std::vector<int> dirichletWallsAt(const Problem& problem, const Point& point, double reach) {
    std::vector<int> walls;
    for (int wall = 0; wall < countOf(problem.walls); ++wall)
        if (problem.isDirichlet(wall) &&
            std::abs(point[wall / 2] - (wall % 2 == 0 ? problem.box.min : problem.box.max)[wall / 2]) <= reach)
            walls.push_back(wall);
    return walls;
}

/// The edges of the faces in Dirichlet walls, but for those that run along two such walls or end in a void.
std::vector<Bracket> edgesInWalls(const Problem& problem, const Mesh& mesh) {
    std::vector<Bracket> edges;
    for (const auto& [cell, face, wall] : problem.dirichletFaces(mesh)) {
        const Simplex simplex = mesh.face(cell, face);
        for (int to = 1; to <= simplex.dimension; ++to)
            for (int from = 0; from < to; ++from)
                edges.push_back({{simplex.corners[from], simplex.corners[to]}});
    }
    const double rounding = problem.levelSet->tolerance();
    std::erase_if(edges, [&](const Bracket& edge) {
        const auto isInVoid = [&](const Point& point) {
            return problem.partition->hasVoids() && problem.partition->isVoid(problem.partition->sideAt(point));
        };
        return dirichletWallsAt(problem, edge.middle(), rounding).size() > 1 ||
               std::ranges::any_of(edge.ends, isInVoid);
    });
    return edges;
}

/// The walls' value at one point of each bracket. Across the interface the given jump of u is taken off.
Vector valuesAt(const Problem& problem, const std::vector<Bracket>& brackets, const std::vector<Point>& points) {
    const std::vector<Side> sides = problem.partition->sidesAt(points);
    Vector values = Vector::Zero(countOf(points));
    for (const Side side : problem.solids) {
        std::vector<Id> places;
        std::vector<Point> own;
        for (Id k = 0; k < countOf(points); ++k) {
            if (sides[k] == side) {
                places.push_back(k);
                own.push_back(points[k]);
            }
        }
        values(places) = problem.boundaryValues(side, own);
    }
    for (Id k = 0; k < countOf(points) && !problem.contact.valueJump.isZero(); ++k) {
        if (!brackets[k].crossesInterface || sides[k] != Plus)
            continue;
        const Point normal = problem.levelSet->at(points[k]).gradient.stableNormalized();
        const double jump = problem.contact.valueJump.unchecked(Points(&points[k], 1), Points(&normal, 1))(0, 0);
        values[k] += std::isfinite(jump) ? jump : 0;
    }
    return values;
}

template <class PointOf>
std::vector<Point> pointsOf(const std::vector<Bracket>& brackets, const PointOf& pointOf) {
    std::vector<Point> points(brackets.size());
    std::ranges::transform(brackets, points.begin(), pointOf);
    return points;
}

/// Halves each edge towards its larger change, down to `width`. Only a jump keeps its size. One below a thousandth of
/// the range of the values, as a rounded constant leaves, adds nothing that a mesh could see.
std::vector<Bracket> bracketsOfJumps(const Problem& problem, const Mesh& mesh, double width) {
    std::vector<Bracket> brackets = edgesInWalls(problem, mesh);
    if (brackets.empty())
        return {};
    const std::array ends{pointsOf(brackets, [](const Bracket& each) { return each.ends[0]; }),
                          pointsOf(brackets, [](const Bracket& each) { return each.ends[1]; })};
    const std::array sides{problem.partition->sidesAt(ends[0]), problem.partition->sidesAt(ends[1])};
    for (std::size_t k = 0; k < brackets.size(); ++k)
        brackets[k].crossesInterface = sides[0][k] + sides[1][k] == Minus + Plus;
    Matrix atEnds(brackets.size(), 2);
    atEnds << valuesAt(problem, brackets, ends[0]), valuesAt(problem, brackets, ends[1]);
    for (Id k = 0; k < countOf(brackets); ++k)
        brackets[k].values = {atEnds(k, 0), atEnds(k, 1)};

    const double least = 1e-3 * (atEnds.maxCoeff() - atEnds.minCoeff()) + 1e-12 * atEnds.cwiseAbs().maxCoeff();
    for (double length = 2 * mesh.grid().h();; length /= 2) {
        std::erase_if(brackets, [&](const Bracket& each) { return each.change() <= least; });
        if (brackets.empty() || length < width)
            return brackets;
        const Vector values = valuesAt(problem, brackets, pointsOf(brackets, std::mem_fn(&Bracket::middle)));
        for (Id k = 0; Bracket & each : brackets) {
            const double value = values[k++];
            const int dropped = std::abs(value - each.values[0]) > std::abs(value - each.values[1]) ? 1 : 0;
            each.ends.at(dropped) = each.middle();
            each.values.at(dropped) = value;
        }
    }
}

Notice infiniteFlowWarning(const WallJumps& jumps, const Place& place) {
    std::vector<std::string> names;
    for (const int wall : jumps.infiniteWalls)
        names.push_back(std::string("the ") + wallNames.at(wall) + " wall");
    if (jumps.isInterfaceInfinite)
        names.emplace_back("the interface");
    return {"infinite-flow",
            "",
            "The values on the walls force a jump at " + place.text() +
                ", towards which the flux grows as 1/r. So the flow is infinite through " + joined(names, " and ") +
                ".",
            "For a finite flow, let the values agree there, or give one wall a transfer.",
            {place, {}}};
}

bool hasOneValue(const Problem& problem) {
    std::vector<std::optional<double>> values;
    for (const WallCondition& wall : problem.walls)
        for (const Side side : problem.solids)
            if (wall.kind == WallKind::Dirichlet)
                values.push_back(wall.value[side].constant());
    return std::ranges::all_of(values, [&](const std::optional<double>& value) { return value && value == values[0]; });
}

} // namespace

WallJumps wallJumpsOf(const Problem& problem, const Mesh& mesh) {
    WallJumps jumps;
    if (problem.hasExact || (problem.contact.valueJump.isZero() && hasOneValue(problem)))
        return jumps;
    const double width = std::max(1e-9 * problem.box.longestSide(), 100 * problem.levelSet->tolerance());
    std::optional<Point> shown;
    for (const Bracket& bracket : bracketsOfJumps(problem, mesh, width)) {
        const Point place = bracket.middle();
        const Sample phi = problem.levelSet->at(place);
        const bool isOnInterface = std::abs(phi.value) <= 2 * width * phi.gradient.stableNorm();
        const std::vector<int> walls = dirichletWallsAt(problem, place, width);
        const auto isVoidAt = [&](const Point& point) {
            return problem.partition->isVoid(problem.partition->sideAt(point));
        };
        if (std::ranges::any_of(bracket.ends, isVoidAt))
            continue;
        if (isOnInterface && problem.contact.hasResistance() && walls.size() < 2) // a resistance takes any jump
            continue;
        jumps.places.push_back(place);
        jumps.isInterfaceInfinite = jumps.isInterfaceInfinite || (isOnInterface && !problem.contact.hasResistance());
        if (walls.size() == 2)
            jumps.infiniteWalls.insert(jumps.infiniteWalls.end(), walls.begin(), walls.end());
        if (!shown && (jumps.isInterfaceInfinite || !jumps.infiniteWalls.empty()))
            shown = place;
    }
    sortUnique(jumps.infiniteWalls);
    if (shown) {
        const double step = std::pow(10, std::ceil(std::log10(100 * width)));
        jumps.warning = infiniteFlowWarning(jumps, {(*shown / step).array().round() * step, problem.dimension});
    }
    return jumps;
}

} // namespace ifelab
