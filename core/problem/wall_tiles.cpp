#include "core/problem/wall_tiles.h"

#include "core/mesh/tiles.h"

#include <utility>

namespace ifelab {
namespace {

/// Lists the typed data of a wall that vary. Data that are derived from an exact solution are as smooth as it is.
std::vector<const Field*> typedData(const Problem& problem, int wall) {
    const WallCondition& condition = problem.walls[wall];
    std::vector<const Field*> data;
    for (const auto& [name, fields] :
         {std::pair{"value", &condition.value}, {"flux", &condition.flux}, {"transfer", &condition.transfer}})
        for (const Field& field : *fields)
            if (!field.constant() && usesFormula(condition.kind, name) &&
                (!problem.hasExact || fields == &condition.transfer))
                data.push_back(&field);
    return data;
}

/// How far a value on a face leaves the range that it has at the corners.
struct Excess {
    double height = 0;
    Point at = Point::Zero();
    std::string key;
};

/// A broad excess, as at the top of a wave, does not count.
Excess excessOf(const Field& value, const std::vector<Simplex>& tiles, const Vector& atCorners) {
    if (tiles.empty())
        return {};
    Rule rule;
    for (const Simplex& tile : tiles)
        rule.append(simplexRule(tile, 2));
    const Eigen::ArrayXd values = value.unchecked(rule.points).col(0);
    const Vector heights = (values - atCorners.maxCoeff()).max(atCorners.minCoeff() - values).max(0);
    Id highest = 0;
    const double height = heights.maxCoeff(&highest);
    const bool isNarrow =
        heights.dot(asVector(rule.weights)) < 0.5 * height * rule.measure() && height > 1e-9 * values.abs().maxCoeff();
    return isNarrow ? Excess{height, rule.points[highest], value.key()} : Excess{};
}

} // namespace

std::vector<Simplex> wallTiles(const Problem& problem, const Mesh& mesh, Id cell, int face) {
    const int wall = mesh.wallOf(cell, face);
    const std::vector<const Field*> data = wall == none ? std::vector<const Field*>() : typedData(problem, wall);
    if (data.empty())
        return {};
    return tilesOf(mesh.face(cell, face), [&](const Box& box) {
        return std::ranges::any_of(data,
                                   [&](const Field* datum) { return datum->steepnessOver(box) != Steepness::Gentle; });
    });
}

std::optional<Notice> hiddenValueWarning(const Problem& problem, const CutMesh& geometry) {
    if (problem.hasExact)
        return std::nullopt;
    const Mesh& mesh = geometry.mesh();
    Excess worst;
    std::vector<double> seen;
    for (const auto& [cell, face, wall] : problem.dirichletFaces(mesh)) {
        const Side side = geometry.sideAt(cell, mesh.face(cell, face).centroid());
        if (problem.partition->isVoid(side))
            continue;
        const Field& value = problem.walls[wall].value[side];
        const Vector atCorners = value.unchecked(mesh.face(cell, face).points());
        std::ranges::copy_if(atCorners, std::back_inserter(seen), [](double each) { return std::isfinite(each); });
        if (const Excess excess = excessOf(value, wallTiles(problem, mesh, cell, face), atCorners);
            excess.height > worst.height)
            worst = excess;
    }
    if (worst.height == 0 || seen.empty() || worst.height < 0.2 * (std::ranges::max(seen) - std::ranges::min(seen)))
        return std::nullopt;
    const Place place{worst.at, problem.dimension};
    return Notice("rough-data", worst.key,
                  "Near " + place.text() +
                      " the wall's value has a feature narrower than the mesh, which the solution may miss.",
                  "Widen it, or raise mesh.n.", Help{place, {{Remedy::FinerMesh}}});
}

} // namespace ifelab
