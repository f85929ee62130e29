#include "core/scene/scene.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

#include <algorithm>
#include <cmath>

namespace ifelab {
namespace {

/// Returns the longest side.
double checkDomain(const Domain& domain) {
    double shortest = limits::largestLength;
    double longest = 0;
    double reach = 0;
    for (int axis = 0; axis < domain.dimension; ++axis) {
        const double side = domain.max[axis] - domain.min[axis];
        if (!(side > 0))
            throw badInput("domain", std::string("max must exceed min, but ") + "xyz"[axis] + " runs from " +
                                         roundedText(domain.min[axis]) + " to " + roundedText(domain.max[axis]) + ".");
        shortest = std::min(shortest, side);
        longest = std::max(longest, side);
        reach = std::max({reach, std::abs(domain.min[axis]), std::abs(domain.max[axis])});
    }
    if (shortest < limits::smallestLength || longest > limits::largestLength)
        throw badInput("domain", "the sides of the box must lie between 1e-30 and 1e30. Change the unit of length.");
    if (longest > limits::aspectRatio * shortest)
        throw badInput("domain", "one side of the box is over a million times another, the limit. Widen the box.");
    if (reach > limits::offsetRatio * shortest)
        throw badInput("domain", "the box lies over 1e8 times its size from the origin, the limit. Move it closer.");
    return longest;
}

void checkMesh(const MeshChoice& mesh, int dimension) {
    if (dimension == 3 && mesh.kind != MeshKind::Tetrahedra)
        throw badInput("mesh.kind",
                       inQuotes(meshKindNames[static_cast<int>(mesh.kind)]) + " has no 3D form. Choose tetrahedra.");
    if (dimension == 2 && mesh.kind == MeshKind::Tetrahedra)
        throw badInput("mesh.kind", "tetrahedra need a 3D domain. Give domain.min and domain.max three numbers each, "
                                    "or choose triangles, delaunay or voronoi.");
    const int largest = mesh.kind == MeshKind::Triangles    ? limits::meshSize2d
                        : mesh.kind == MeshKind::Tetrahedra ? limits::meshSize3d
                                                            : limits::meshSizeUnstructured;
    if (mesh.squares() < 1 || mesh.squares() > largest)
        throw badInput("mesh.n", std::to_string(mesh.squares()) + " is out of range. Choose from 1 to " +
                                     std::to_string(largest) + " for this kind of mesh.");
    if (mesh.tolerance && !(*mesh.tolerance > 0 && *mesh.tolerance <= 1))
        throw badInput("mesh.tolerance",
                       roundedText(*mesh.tolerance) +
                           " is out of range. Give a relative error above 0 and up to 1, such as 0.001.");
    if (mesh.maxUnknowns && (*mesh.maxUnknowns < 1 || *mesh.maxUnknowns > limits::unknowns))
        throw badInput("mesh.max_unknowns", std::to_string(*mesh.maxUnknowns) + " is out of range. Choose from 1 to " +
                                                groupedText(std::llround(limits::unknowns)) + ".");
}

void checkTime(const TimeSpan& time) {
    if (!(time.end >= limits::smallestLength && time.end <= limits::largestLength))
        throw badInput("time.end", roundedText(time.end) + " is out of range. Give a time from 1e-30 to 1e30.");
    if (time.moments() < 1 || time.moments() > limits::timeSteps)
        throw badInput("time.steps", std::to_string(time.moments()) + " is out of range. Choose from 1 to " +
                                         groupedText(limits::timeSteps) + ".");
}

void checkCurves(const Scene& scene, Side side, double size) {
    std::size_t points = 0;
    for (const Curve& curve : scene.shapeOf(side).curves) {
        points += curve.points.size();
        for (const std::array<double, 2>& point : curve.points)
            for (int axis = 0; axis < 2; ++axis)
                if (!(std::abs(point[axis] - scene.domain.min[axis]) < 100 * size))
                    throw badInput(scene.shapeKeyOf(side),
                                   "the point " + pointText(point) + " is over 100 box lengths away. Move it closer.");
    }
    if (points > limits::drawnPoints)
        throw badInput(scene.shapeKeyOf(side), "the curves have " + std::to_string(points) +
                                                   " points, and the limit is " + std::to_string(limits::drawnPoints) +
                                                   ". Use fewer.");
}

void checkRegions(const Scene& scene) {
    checkRegionCount(scene.regions.size());
    for (std::size_t k = 0; k < scene.regions.size(); ++k)
        if (const std::string fault = faultInRegionName(scene, k); !fault.empty())
            throw badInput("regions.name", fault);
}

} // namespace

void checkRegionCount(std::size_t count) {
    if (count > limits::regions)
        throw badInput("regions", "there are " + std::to_string(count) + ", and the limit is " +
                                      std::to_string(limits::regions) +
                                      ". A region may have many separate parts, so join those of one material.");
}

std::string faultInRegionName(const Scene& scene, std::size_t region) {
    const std::string& name = scene.regions[region].name;
    if (trimmed(name).empty())
        return "region " + std::to_string(region + 1) + " has no name. Give it one, such as name = \"core\".";
    if (lowerCase(name) == "minus" || lowerCase(name) == "plus")
        return inQuotes(name) + " is the name of a side of the interface. Choose another for the region.";
    if (std::ranges::count(scene.regions, name, &Region::name) > 1)
        return "two regions are called " + inQuotes(name) + ". Give each a name of its own.";
    return {};
}

std::vector<Side> Scene::shapedSides() const {
    std::vector<Side> shaped = allSides();
    shaped.erase(shaped.begin());
    return shaped;
}

std::optional<Side> Scene::sideWithTable(const std::string& table) const {
    for (const Side side : allSides())
        if (tableOf(side) == table)
            return side;
    return std::nullopt;
}

bool Scene::hasVoids() const {
    return std::ranges::any_of(allSides(), [&](Side side) { return dataOf(side).isVoid; });
}

bool Scene::hasExact() const {
    std::vector<Side> solved = allSides();
    std::erase_if(solved, [&](Side side) { return !isSolved(side); });
    return !solved.empty() && std::ranges::none_of(solved, [&](Side side) { return dataOf(side).exact.empty(); });
}

const Parameter* Scene::parameter(const std::string& name) const {
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    return found == parameters.end() ? nullptr : &*found;
}

void checkLimits(const Scene& scene) {
    const double size = checkDomain(scene.domain);
    checkRegions(scene);
    for (const Side side : scene.shapedSides())
        checkCurves(scene, side, size);
    checkMesh(scene.mesh, scene.domain.dimension);
    if (scene.time)
        checkTime(*scene.time);
    if (scene.parameters.size() > limits::parameters)
        throw badInput("parameters", "there are more than " + std::to_string(limits::parameters) + ", the limit.");
    for (const Parameter& parameter : scene.parameters)
        if (parameter.min && parameter.max && !(*parameter.min < *parameter.max))
            throw badInput("parameters." + parameter.name, "max must exceed min.");
}

} // namespace ifelab
