#include "core/editing/interface_edits.h"

#include "core/scene/examples.h"
#include "core/scene/scene_file.h"

#include <numbers>

namespace ifelab {
namespace {

/// Clears a title or a description that is a built-in example's. One that the user wrote stays.
void dropExampleWords(Scene& scene) {
    static const std::vector<Scene> examples = [] {
        std::vector<Scene> all;
        for (const BuiltIn& example : builtIns("examples"))
            all.push_back(readScene(example.toml));
        return all;
    }();
    for (const Scene& example : examples)
        for (std::string Scene::*words : {&Scene::title, &Scene::description})
            if (scene.*words == example.*words)
                (scene.*words).clear();
}

} // namespace

Scene withLevelSet(Scene scene, const std::string& levelSet) {
    if (levelSet == scene.interface.levelSet)
        return scene;
    dropExampleWords(scene);
    scene.interface.levelSet = levelSet;
    scene.interface.curves.clear();
    return scene;
}

Scene withCurve(Scene scene, const Curve& curve) {
    std::vector<Curve> curves = scene.interface.curves;
    curves.push_back(curve);
    return withCurves(std::move(scene), std::move(curves));
}

Scene withCurves(Scene scene, std::vector<Curve> curves) {
    dropExampleWords(scene);
    scene.interface.levelSet.clear();
    scene.interface.curves = std::move(curves);
    return scene;
}

bool isCorner(const Curve& curve, int point) {
    return std::ranges::binary_search(curve.corners, point);
}

bool isStraight(const Curve& curve, int point) {
    return isCorner(curve, point) && isCorner(curve, (point + 1) % countOf(curve.points));
}

Curve withCorner(Curve curve, int point, bool sharp) {
    std::erase(curve.corners, point);
    if (sharp)
        curve.corners.insert(std::ranges::lower_bound(curve.corners, point), point);
    return curve;
}

Curve withPointAfter(Curve curve, int point, const std::array<double, 2>& place) {
    const bool sharp = isStraight(curve, point);
    curve.points.insert(curve.points.begin() + point + 1, place);
    for (int& corner : curve.corners)
        corner += corner > point ? 1 : 0;
    return withCorner(std::move(curve), point + 1, sharp);
}

Curve withoutPoint(Curve curve, int point) {
    curve.points.erase(curve.points.begin() + point);
    std::erase(curve.corners, point);
    for (int& corner : curve.corners)
        corner -= corner > point ? 1 : 0;
    return curve;
}

Curve rectangleCurve(const Point& corner, const Point& opposite) {
    const Point low = corner.cwiseMin(opposite);
    const Point high = corner.cwiseMax(opposite);
    return {{{low.x(), low.y()}, {high.x(), low.y()}, {high.x(), high.y()}, {low.x(), high.y()}}, true, {0, 1, 2, 3}};
}

Curve ellipseCurve(const Point& centre, double radiusX, double radiusY) {
    const int count = std::max(radiusX, radiusY) > 1.5 * std::min(radiusX, radiusY) ? 16 : 12;
    Curve curve;
    for (int k = 0; k < count; ++k) {
        const double angle = 2 * std::numbers::pi * k / count;
        curve.points.push_back({centre.x() + radiusX * std::cos(angle), centre.y() + radiusY * std::sin(angle)});
    }
    return curve;
}

} // namespace ifelab
