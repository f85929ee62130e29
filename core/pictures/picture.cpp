#include "core/pictures/picture.h"

#include "core/mesh/generate.h"
#include "core/pictures/flux_lines.h"

#include <numbers>

namespace ifelab {
namespace {

/// With more squares than this along a side, cells are smaller than pixels, and a coarser mesh carries the picture.
constexpr int finestDrawn = 256;
constexpr int finestWithEdges = 160;

/// Enough divisions for the error, which has degree p + 1, within a budget of about this many steps across the box.
Fineness finenessFor(const Mesh& mesh, int degree) {
    const int n = mesh.grid().longestCount();
    const int dimension = mesh.dimension();
    const int steps = (dimension == 2 ? 80 : 48) * std::min(degree + 1, 3);
    const int uncut = std::clamp(steps / n, n > 128 ? 1 : 2, std::max(3 * degree + 3, 64 / n));
    return {uncut, std::max(uncut, 160 / n), mesh.cellCount() < 5000 ? degree + 1 : mesh.cellCount() < 30'000 ? 2 : 1};
}

/// The edges of the cut cells' triangles that have both ends on the interface.
std::vector<Id> seamsOf(const Tessellation& tiles, const CutMesh& geometry) {
    const auto before = [](const Point& a, const Point& b) {
        return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    };
    std::vector<Point> onInterface = tiles.interface;
    std::sort(onInterface.begin(), onInterface.end(), before);
    const auto isOn = [&](Id point) {
        return std::binary_search(onInterface.begin(), onInterface.end(), tiles.points[point], before);
    };
    std::vector<Id> seams;
    Id first = 0;
    for (const Tile& tile : tiles.tiles) {
        for (Id corner = 3 * first; tile.cell != none && geometry.isCut(tile.cell) && corner < 3 * tile.endSimplex;
             ++corner)
            if (const Id next = corner % 3 == 2 ? corner - 2 : corner + 1;
                isOn(tiles.simplices[corner]) && isOn(tiles.simplices[next]))
                seams.insert(seams.end(), {tiles.simplices[corner], tiles.simplices[next]});
        first = tile.endSimplex;
    }
    return seams;
}

std::vector<Point> cutCellFacesOf(const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    const auto isShown = [&](Id cell) {
        return cell != none && geometry.isCut(cell) && mesh.centroid(cell).x() < mesh.grid().box.centre().x();
    };
    std::vector<Point> corners;
    for (const Id cell : geometry.cutCells())
        for (int face = 0; face < 4 && isShown(cell); ++face)
            if (const Simplex triangle = mesh.face(cell, face); !isShown(mesh.neighbour(cell, face)))
                corners.insert(corners.end(), triangle.points().begin(), triangle.points().end());
    return corners;
}

/// Each edge of a 2D mesh is added once, unless it lies between two voids. One that lies inside a cell of the scene's
/// own mesh is also an extra edge.
void addPlaneEdges(Picture& picture, const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        for (int face = 0; face < mesh.faceCount(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            if (other > cell || (geometry.isVoid(cell) && (other == none || geometry.isVoid(other))))
                continue;
            addLine(picture.edges, mesh.face(cell, face).points(), false);
            if (mesh.isSplit() && other != none && mesh.parentOf(other) == mesh.parentOf(cell))
                addLine(picture.extraEdges, mesh.face(cell, face).points(), false);
        }
    }
}

/// The size of the coarser mesh that carries the picture of a very fine one. The error repeats from cell to cell, so
/// samples that were nearly a whole number of cells apart would alias into broad waves. A spacing whose fractional part
/// comes from the golden ratio spreads them evenly over the cell.
int squaresToDraw(int n) {
    int most = 0;
    for (const double fraction : {std::numbers::phi - 1, 2 - std::numbers::phi}) {
        const double cellsApart = std::ceil(static_cast<double>(n) / finestDrawn - fraction) + fraction;
        most = std::max(most, static_cast<int>(std::lround(n / cellsApart)));
    }
    return most;
}

Tessellation planeTiles(const Model& model, const Control& control) {
    const int n = model.mesh().grid().longestCount();
    if (n <= finestDrawn || model.mesh().isGraded())
        return tessellate(model.geometry(), finenessFor(model.mesh(), model.setup.degree()), control);
    const CutMesh coarse(structuredMesh(Grid::over(model.problem().box, 2, squaresToDraw(n))),
                         model.problem().partition, Accuracy::forFitting(1), Grouping::BySide, control);
    Tessellation tiles = tessellate(coarse, {1, 2}, control);
    for (Tile& tile : tiles.tiles)
        tile.cell = none;
    return tiles;
}

Segments chordsOf(const CutMesh& geometry) {
    Segments chords;
    for (const Id cell : geometry.cutCells())
        for (int part = 0; part < geometry.mesh().partCount(cell); ++part)
            if (const FlatLevelSet flat = geometry.flatIn(cell, part); flat.crossings().size() == 2)
                addLine(chords, flat.crossings(), false);
    return chords;
}

} // namespace

Segments edgesOf(const Mesh& mesh, Id cell) {
    const std::vector<Point> corners = mesh.corners(cell);
    Segments edges;
    addLine(edges, corners, true);
    if (mesh.dimension() == 3)
        edges.insert(edges.end(), {corners[0], corners[2], corners[1], corners[3]});
    return edges;
}

Picture barePicture(const Model& model, const PictureRequest& request, const Control& control) {
    const CutMesh& geometry = model.geometry();
    const int n = model.mesh().grid().longestCount();
    Picture picture;
    if (model.mesh().dimension() == 2) {
        picture.domain.tiles = planeTiles(model, control);
        if (n <= finestWithEdges)
            addPlaneEdges(picture, geometry);
    } else {
        Fineness fineness = finenessFor(model.mesh(), model.setup.degree());
        fineness.cut = std::max(fineness.uncut, fineness.cut / 2);
        picture.domain.tiles = tessellateSlice(geometry, request.slice, fineness, picture.edges, control);
        picture.interface.tiles = tessellateInterface(geometry, request.interfaceSide, std::max(1, 32 / n), control);
        if (request.cutCells)
            picture.cutCellFaces = cutCellFacesOf(geometry);
    }
    if (request.seams)
        picture.domain.seams = seamsOf(picture.domain.tiles, geometry);
    return picture;
}

void completePicture(Picture& picture, const Model& model, const Solution* solution, const ReferenceSolution& reference,
                     const PictureRequest& request, const Control& control) {
    if (request.chords && model.mesh().dimension() == 2)
        picture.chords = chordsOf(solution != nullptr ? *solution->discretisation.form.geometry : model.geometry());
    if (solution == nullptr)
        return;
    for (Sheet* sheet : {&picture.domain, &picture.interface})
        sheet->fields = sampleFields(sheet->tiles, *solution, reference, control);
    if (request.fluxLines != PictureRequest::FluxLines::None)
        picture.fluxLines = request.fluxLines == PictureRequest::FluxLines::Arrows
                                ? fluxArrows(*solution, request.slice)
                                : streamlines(*solution, request.slice, control);
}

void addCellValues(Picture& picture, const Mesh& mesh, Vector Sheet::*field,
                   const std::function<double(Id cell)>& valueOf, const Control& control) {
    for (Sheet* sheet : {&picture.domain, &picture.interface}) {
        const Tessellation& tiles = sheet->tiles;
        (sheet->*field).resize(countOf(tiles.points));
        forEach(countOf(tiles.tiles), 1024, control, [&](Id tile) {
            const Points points = tiles.pointsOf(tile);
            const Id cell = tiles.tiles[tile].cell;
            (sheet->*field)
                .segment(tiles.firstPoint(tile), countOf(points))
                .setConstant(valueOf(cell != none ? cell : mesh.locate(Box::around(points).centre())));
        });
    }
}

} // namespace ifelab
