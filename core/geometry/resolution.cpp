#include "core/geometry/resolution.h"

namespace ifelab {
namespace {

Id mostTurnedFrom(const Rule& arc, Id start) {
    const auto alignment = [&](const Point& normal) { return normal.dot(arc.normals[start]); };
    return static_cast<Id>(std::ranges::min_element(arc.normals, {}, alignment) - arc.normals.begin());
}

/// Finds two points whose normals differ about the most, and returns the distance between the normals and that between
/// the points. On a circle, the first is the second divided by the radius.
std::array<double, 2> turnAndChordOf(const Rule& arc) {
    const Id first = mostTurnedFrom(arc, 0);
    const Id second = mostTurnedFrom(arc, first);
    return {(arc.normals[first] - arc.normals[second]).norm(), (arc.points[first] - arc.points[second]).norm()};
}

constexpr double opposedTurn = 1.6;

bool bendsTooMuch(const Rule& arc, double h) {
    const auto [turn, chord] = turnAndChordOf(arc);
    return turn > opposedTurn ||
           (turn > 0.2 && turn * h > 1.9999 * chord); // so that rounding does not decide a radius of h/2
}

} // namespace

bool hasOpposedSheets(const Rule& interface) {
    return turnAndChordOf(interface)[0] > opposedTurn;
}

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
