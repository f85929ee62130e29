#include "core/geometry/resolution.h"

namespace ifelab {
namespace {

Id mostTurnedFrom(const Rule& arc, Id start) {
    const auto alignment = [&](const Point& normal) { return normal.dot(arc.normals[start]); };
    return static_cast<Id>(
        std::min_element(arc.normals.begin(), arc.normals.end(),
                         [&](const Point& a, const Point& b) { return alignment(a) < alignment(b); }) -
        arc.normals.begin());
}

bool bendsTooMuch(const Rule& arc, double h) {
    const Id first = mostTurnedFrom(arc, 0);
    const Id second = mostTurnedFrom(arc, first);
    const double turn = (arc.normals[first] - arc.normals[second]).norm(); // on a circle, the chord over the radius
    const double chord = (arc.points[first] - arc.points[second]).norm();
    return turn > 1.6 || (turn > 0.2 && turn * h > 1.9999 * chord); // so that rounding does not decide a radius of h/2
}

} // namespace

std::vector<Id> underResolvedCells(const CutMesh& geometry) {
    std::vector<Id> cells = geometry.cutCells();
    forEach(countOf(cells), 256, {}, [&](Id k) {
        if (const Cut& cut = geometry.cut(cells[k]);
            !cut.singular && !bendsTooMuch(cut.interface, geometry.mesh().size(cells[k])))
            cells[k] = none;
    });
    std::erase(cells, none);
    return cells;
}

} // namespace ifelab
