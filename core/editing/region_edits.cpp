#include "core/editing/region_edits.h"

#include "core/base/text.h"
#include "core/drawing/path.h"
#include "core/editing/interface_edits.h"
#include "core/mesh/generate.h"
#include "core/scene/formula_keys.h"
#include <algorithm>

namespace ifelab {
namespace {

/// None is near the blue of minus or the amber of plus.
constexpr std::array usualColours{"#1b9e77", "#c2559a", "#7a5cc7", "#d9534f",
                                  "#7a9a1f", "#17a2b8", "#8c6d31", "#6c7a89"};

void pinColours(Scene& scene) {
    for (std::size_t k = 0; k < scene.regions.size(); ++k)
        scene.regions[k].colour = colourOf(scene, k);
}

/// A region with an unused name, the least used colour, and the data of `like`.
Region newRegion(Scene& scene, const std::string& stem, SideData like) {
    pinColours(scene);
    int number = 1;
    while (std::ranges::count(scene.regions, stem + " " + std::to_string(number), &Region::name) > 0)
        ++number;
    const auto uses = [&](const char* colour) { return std::ranges::count(scene.regions, colour, &Region::colour); };
    like.isVoid = false;
    like.surface = {};
    return {stem + " " + std::to_string(number), {}, std::move(like), std::ranges::min(usualColours, {}, uses)};
}

bool encloses(const Curve& outer, const Curve& inner) {
    const std::vector<Point> rim = Path(outer).polyline(8);
    return outer.closed && std::ranges::all_of(inner.points, [&](const std::array<double, 2>& point) {
               bool isInside = false; // by the parity of the crossings of a ray along x
               for (std::size_t k = 0; k < rim.size(); ++k) {
                   const Point& from = rim[k];
                   const Point& to = rim[(k + 1) % rim.size()];
                   if ((from.y() > point[1]) != (to.y() > point[1]) &&
                       point[0] < from.x() + (point[1] - from.y()) / (to.y() - from.y()) * (to.x() - from.x()))
                       isInside = !isInside;
               }
               return isInside;
           });
}

} // namespace

std::vector<CurvePlace> curvePlaces(const Scene& scene) {
    std::vector<CurvePlace> places;
    for (const Side side : scene.shapedSides())
        for (int k = 0; k < countOf(scene.shapeOf(side).curves); ++k)
            places.push_back({side, k});
    return places;
}

const Curve& curveOf(const Scene& scene, int curve) {
    const CurvePlace place = curvePlaces(scene).at(curve);
    return scene.shapeOf(place.side).curves[place.index];
}

Curve& curveOf(Scene& scene, int curve) {
    return const_cast<Curve&>(curveOf(std::as_const(scene), curve));
}

Scene withoutCurve(Scene scene, int curve) {
    const auto [side, index] = curvePlaces(scene).at(curve);
    Interface& shape = scene.shapeOf(side);
    shape.curves.erase(shape.curves.begin() + index);
    if (isRegion(side) && shape.curves.empty())
        return withoutRegion(std::move(scene), side - 2);
    shape.levelSet = shape.curves.empty() ? "1" : "";
    return scene;
}

Side giveOwnRegion(Scene& scene, int curve, bool isVoid, const std::string& levelSet) {
    const auto [side, index] = curvePlaces(scene).at(curve);
    const std::vector<Curve> all = scene.shapeOf(side).curves;
    std::vector<Curve> taken;
    std::vector<Curve> left;
    for (int k = 0; k < countOf(all); ++k)
        (k == index || encloses(all[index], all[k]) ? taken : left).push_back(all[k]);
    if (isRegion(side) && left.empty()) {
        scene.dataOf(side).isVoid = isVoid;
        return side;
    }
    Region region = newRegion(scene, isVoid ? "hole" : "material", scene.dataOf(isRegion(side) ? side : Minus));
    region.shape.curves = std::move(taken);
    region.shape.solid = scene.shapeOf(side).solid;
    region.data.isVoid = isVoid;
    scene.shapeOf(side).curves = left;
    if (left.empty()) {
        scene.interface.levelSet = levelSet;
        scene.interface.mayBeAbsent = true;
    }
    // It goes under the regions that it would hide.
    const auto isHidden = [&, outer = all[index]](const Region& other) {
        return !other.shape.curves.empty() &&
               std::ranges::all_of(other.shape.curves, [&](const Curve& each) { return encloses(outer, each); });
    };
    const auto place = scene.regions.insert(std::ranges::find_if(scene.regions, isHidden), std::move(region));
    return sideOfRegion(place - scene.regions.begin());
}

Scene withTypedRegion(Scene scene) {
    const Box box = boxOf(scene.domain);
    const Point centre = box.centre() + 0.2 * box.extent().cwiseProduct(Point(1, 1, 0));
    std::vector<std::string> offsets;
    offsets.reserve(scene.domain.dimension);
    for (int axis = 0; axis < scene.domain.dimension; ++axis)
        offsets.push_back(
            std::string(1, "xyz"[axis]) +
            (centre[axis] == 0 ? "" : (centre[axis] < 0 ? " + " : " - ") + roundedText(std::abs(centre[axis]))));
    Region region = newRegion(scene, "material", scene.sides[Minus]);
    region.shape.levelSet =
        "hypot(" + joined(offsets) + ") - " + roundedText(0.15 * box.extent().head<2>().minCoeff(), 2);
    scene.regions.push_back(std::move(region));
    return scene;
}

Scene withTracedRegions(Scene scene, const std::vector<std::vector<Curve>>& curveSets) {
    scene = withCurves(std::move(scene), {});
    scene.interface.mayBeAbsent = true;
    pinColours(scene);
    const std::vector<Region> former = scene.regions;
    std::erase_if(scene.regions, [](const Region& region) { return region.name.starts_with("grey "); });
    for (std::size_t k = 0; k < curveSets.size(); ++k) {
        Region region = newRegion(scene, "grey", scene.sides[Minus]);
        if (const auto same = std::ranges::find(former, region.name, &Region::name); same != former.end())
            region = *same;
        region.shape = {.curves = curveSets[k]};
        scene.regions.insert(scene.regions.begin() + static_cast<std::ptrdiff_t>(k), std::move(region));
    }
    return scene;
}

Scene withoutRegion(Scene scene, std::size_t region) {
    pinColours(scene);
    scene.regions.erase(scene.regions.begin() + static_cast<std::ptrdiff_t>(region));
    return scene;
}

Scene withRegionsSwapped(Scene scene, std::size_t one, std::size_t other) {
    pinColours(scene);
    std::swap(scene.regions.at(one), scene.regions.at(other));
    return scene;
}

Scene withSurfaceKind(Scene scene, Side side, WallKind kind) {
    scene.dataOf(side).surface.kind = kind;
    for (const FormulaKey& key : formulaKeysOf(scene, side))
        if (key.surfaceOf && !usesFormula(kind, key.name))
            key.of(scene).clear();
    return scene;
}

std::string colourOf(const Scene& scene, std::size_t region) {
    const std::string& own = scene.regions.at(region).colour;
    return own.empty() ? usualColours.at(region % usualColours.size()) : own;
}

} // namespace ifelab
