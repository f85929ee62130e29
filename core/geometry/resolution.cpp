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

/// A corner may lie just on a face of a cell. The branch that the neighbour has then also crosses this cell, at an
/// angle to its own.
bool hasCornerOnFace(const CutMesh& geometry, Id cell) {
    const CellPieces& cut = geometry.cut(cell);
    for (int face = 0; cut.hasOneSheet && cut.branches.size() > 1 && face < geometry.mesh().faceCount(cell); ++face) {
        const Id neighbour = geometry.mesh().neighbour(cell, face);
        if (neighbour == none || !geometry.isCut(neighbour) || !geometry.cut(neighbour).hasOneSheet)
            continue;
        const CellPieces& other = geometry.cut(neighbour);
        const auto& sheet = other.branches[other.borders.front().branch].levelSet;
        if (sheet != cut.branches[cut.borders.front().branch].levelSet &&
            std::ranges::count(cut.branches, sheet, &Branch::levelSet) > 0 &&
            std::abs(cut.interface().normals.front().dot(other.interface().normals.front())) < 0.8)
            return true;
    }
    return false;
}

} // namespace

bool hasOpposedSheets(const Rule& interface) {
    return turnAndChordOf(interface)[0] > opposedTurn;
}

std::vector<Id> underResolvedCells(const CutMesh& geometry) {
    std::vector<Id> cells = geometry.cutCells();
    forEach(countOf(cells), 256, {}, [&](Id k) {
        const auto bends = [&](const CellPieces::Border& border) {
            return bendsTooMuch(border.rule, geometry.mesh().size(cells[k]));
        };
        const CellPieces& cut = geometry.cut(cells[k]);
        const bool hasJunction = countOf(cut.borders) >= cut.count(); // the pieces of layers have one border fewer
        if (!cut.singular && !hasJunction && std::ranges::none_of(cut.borders, bends) &&
            !hasCornerOnFace(geometry, cells[k]))
            cells[k] = none;
    });
    std::erase(cells, none);
    for (const Facet& facet : geometry.interface()) // a side that lies in a face may end at a corner too
        for (const Id cell : facet.cells)
            if (facet.cells[0] != facet.cells[1] && geometry.isCut(cell) && geometry.cut(cell).branches.size() > 1 &&
                geometry.cut(cell).hasOneSheet)
                cells.push_back(cell);
    sortUnique(cells);
    return cells;
}

} // namespace ifelab
