#include "core/pictures/shapes.h"

#include "core/geometry/clipper.h"
#include <map>

namespace ifelab {
namespace {

/// The edges that belong to one triangle only, and have no twin at the same place in their tile.
std::vector<Id> rimsOf(const Tessellation& tiles) {
    const double resolution = 1e-7 * Box::around(tiles.points).longestSide();
    using Place = std::array<long long, 3>;
    const auto placeOf = [&](Id point) {
        const Point steps = (tiles.points[point] - tiles.points[0]) / resolution;
        return Place{std::llround(steps.x()), std::llround(steps.y()), std::llround(steps.z())};
    };
    std::vector<Id> rims;
    Id triangle = 0;
    for (const Tile& tile : tiles.tiles) {
        std::map<std::pair<Place, Place>, std::array<Id, 2>> single;
        for (; triangle < tile.endSimplex; ++triangle) {
            for (int k = 0; k < 3; ++k) {
                const std::array ends{tiles.simplices[3 * triangle + k], tiles.simplices[3 * triangle + (k + 1) % 3]};
                if (const auto [edge, isNew] =
                        single.try_emplace(std::minmax({placeOf(ends[0]), placeOf(ends[1])}), ends);
                    !isNew)
                    single.erase(edge);
            }
        }
        for (const auto& [place, ends] : single)
            rims.insert(rims.end(), ends.begin(), ends.end());
    }
    return rims;
}

template <class Values>
ShapeSheet sampled(Tessellation tiles, int functions, const Values& valuesOn) {
    ShapeSheet sheet{std::move(tiles), {}, {}};
    sheet.values.resize(countOf(sheet.tiles.points), functions);
    for (Id k = 0; k < countOf(sheet.tiles.tiles); ++k)
        sheet.values.middleRows(sheet.tiles.firstPoint(k), countOf(sheet.tiles.pointsOf(k))) =
            valuesOn(sheet.tiles.tiles[k], sheet.tiles.pointsOf(k));
    if (sheet.tiles.dimension == 2)
        sheet.rims = rimsOf(sheet.tiles);
    return sheet;
}

void addTrueArc(Segments& arc, const Inspection& inspection, Id cell) {
    if (inspection.geometry().mesh().dimension() != 2 || inspection.elementGeometry().shape() == CutMesh::Shape::Curved)
        return;
    Tessellation curved;
    addCell(curved, inspection.geometry(), cell, {1, 16});
    arc.insert(arc.end(), curved.interface.begin(), curved.interface.end());
}

ShapeSheet ofCell(Tessellation tiles, const Inspection& inspection, Inspection::Show show) {
    return sampled(std::move(tiles), inspection.functionCount(),
                   [&](const Tile& tile, Points points) { return inspection.values(tile.piece, points, show); });
}

} // namespace

ShapeSheet cellShapes(const Inspection& inspection, Inspection::Show show, int divisions) {
    const CutMesh& geometry = inspection.elementGeometry();
    const Id cell = inspection.cell();
    Tessellation tiles;
    if (geometry.mesh().dimension() == 2) {
        addCell(tiles, geometry, cell, {divisions, divisions});
        ShapeSheet sheet = ofCell(std::move(tiles), inspection, show);
        addTrueArc(sheet.arc, inspection, cell);
        return sheet;
    }
    for (int face = 0; face < 4; ++face)
        addPieces(tiles, geometry, cell, std::array{geometry.mesh().face(cell, face)}, {divisions, divisions});
    if (geometry.isCut(cell)) {
        Clipper clipper(geometry.cut(cell), 3);
        const Branches branches = geometry.shape() == CutMesh::Shape::Flat
                                      ? Branches{{std::make_shared<const FlatLevelSet>(geometry.flatIn(cell))}}
                                      : geometry.cut(cell).branches;
        clipper.add(branches, geometry.mesh().part(cell), std::max(1, divisions / 2), 1);
        geometry.forPieces(cell, [&](int piece, Side side) {
            for (const auto& [pieces, border] : clipper.borders())
                if (std::ranges::count(pieces, piece) > 0)
                    tiles.addTriangles(border.corners);
            tiles.closeTile(cell, piece, side);
        });
    }
    return ofCell(std::move(tiles), inspection, show);
}

ShapeSheet ghostShapes(const Inspection& inspection, int divisions) {
    if (!inspection.extendedSide())
        return {};
    const Mesh& mesh = inspection.geometry().mesh();
    Tessellation tiles;
    for (int k = 0; k < (mesh.dimension() == 2 ? 1 : 4); ++k) {
        (mesh.dimension() == 2 ? mesh.part(inspection.cell()) : mesh.face(inspection.cell(), k))
            .subdivide(divisions, tiles.points, tiles.simplices);
        const int piece = opposite(*inspection.extendedSide());
        tiles.closeTile(inspection.cell(), piece, inspection.sideOf(piece));
    }
    return ofCell(std::move(tiles), inspection, Inspection::Show::Function);
}

ShapeSheet interfaceJumps(const Inspection& inspection, int function) {
    const Rule corners = inspection.interfacePoints();
    if (corners.empty() || inspection.geometry().mesh().dimension() != 3)
        return {};
    Tessellation tiles;
    tiles.addTriangles(corners.points);
    tiles.closeTile(inspection.cell(), 0, inspection.sideOf(0));
    return sampled(std::move(tiles), 4, [&](const Tile&, Points) { return inspection.jumps(function, corners); });
}

ShapeSheet sectionShapes(const Inspection& inspection, Inspection::Show show, const Slice& slice) {
    const Simplex tetrahedron = inspection.elementGeometry().mesh().part(inspection.cell());
    Tessellation tiles;
    addPieces(tiles, inspection.elementGeometry(), inspection.cell(),
              fanOf(section(tetrahedron, slice.axis, slice.position(Box::around(tetrahedron.points())))), {16, 16});
    return ofCell(std::move(tiles), inspection, show);
}

ShapeSheet solidShapes(const Inspection& inspection, Inspection::Show show) {
    Tessellation tiles{3};
    addCell(tiles, inspection.elementGeometry(), inspection.cell(), {10, 10});
    return ofCell(std::move(tiles), inspection, show);
}

GlobalShape globalShape(const Inspection& inspection, int function) {
    const Space& space = inspection.solution().space();
    const CutMesh& geometry = inspection.elementGeometry();
    const auto valuesOn = [&](Id cell, int piece, Points points) {
        return inspection.globalValues(function, cell, piece, points);
    };
    GlobalShape shape;
    Tessellation tiles;
    for (Id cell = 0; cell < space.mesh->cellCount(); ++cell) {
        if (!inspection.reaches(function, cell))
            continue;
        shape.support.push_back(cell);
        addCell(tiles, geometry, cell, {2 + 2 * space.degree, 4 + 2 * space.degree});
        for (int face = 0; face < space.mesh->faceCount(cell); ++face)
            for (const Facet& facet : geometry.facets(cell, face, space.degree + 4))
                if (!facet.onBoundary() && !facet.onInterface())
                    shape.largestJump =
                        std::max(shape.largestJump, (valuesOn(facet.cells[0], facet.pieces[0], facet.rule.points) -
                                                     valuesOn(facet.cells[1], facet.pieces[1], facet.rule.points))
                                                        .cwiseAbs()
                                                        .maxCoeff());
    }
    shape.sheet = sampled(std::move(tiles), 1,
                          [&](const Tile& tile, Points points) { return valuesOn(tile.cell, tile.piece, points); });
    for (const Id cell : shape.support)
        addTrueArc(shape.sheet.arc, inspection, cell);
    return shape;
}

} // namespace ifelab
