#include "core/pictures/tessellation.h"

#include "core/geometry/clipper.h"

namespace ifelab {
namespace {

void addClipped(Tessellation& tiles, const Clipper& clipper, const CutMesh& geometry, Id cell) {
    geometry.forPieces(cell, [&](int piece, Side side) {
        std::vector<Id> numbers(clipper.points().size(), none);
        for (const Id corner : clipper.simplices(piece)) {
            if (numbers[corner] == none) {
                numbers[corner] = countOf(tiles.points);
                tiles.points.push_back(clipper.points()[corner]);
            }
            tiles.simplices.push_back(numbers[corner]);
        }
        tiles.closeTile(cell, piece, side);
    });
    for (const auto& [pieces, border] : clipper.borders())
        tiles.interface.insert(tiles.interface.end(), border.corners.begin(), border.corners.end());
}

void append(Tessellation& whole, const Tessellation& part) {
    const Id points = countOf(whole.points);
    const Id simplices = countOf(whole.simplices) / (whole.dimension + 1);
    whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
    whole.interface.insert(whole.interface.end(), part.interface.begin(), part.interface.end());
    for (const Id corner : part.simplices)
        whole.simplices.push_back(points + corner);
    for (const Tile& tile : part.tiles)
        whole.tiles.push_back({tile.cell, tile.piece, tile.side, points + tile.endPoint, simplices + tile.endSimplex});
}

/// Calls add(tiles, k) for each k below `count`, on runs in parallel, and joins the runs' tiles in order.
template <class Add>
Tessellation gathered(int dimension, Id count, Id grain, const Control& control, const Add& add) {
    std::vector<Tessellation> parts(runCount(count, grain), Tessellation{dimension});
    forEach(count, grain, control, [&](Id k) { add(parts[k / grain], k); });
    Tessellation whole{dimension};
    for (const Tessellation& part : parts)
        append(whole, part);
    return whole;
}

/// Returns the face of its first cell that a facet lies in, unless it lies inside that cell.
std::optional<int> faceOf(const CutMesh& geometry, const Facet& facet) {
    const Mesh& mesh = geometry.mesh();
    for (int face = 0; facet.cells[0] != facet.cells[1] && face < mesh.faceCount(facet.cells[0]); ++face) {
        const Point normal = mesh.outwardNormal(facet.cells[0], face);
        const double height = normal.dot(facet.rule.points.front() - mesh.face(facet.cells[0], face).corners[0]);
        if (normal.isApprox(facet.rule.normals.front(), 1e-9) && std::abs(height) <= geometry.levelSet().tolerance())
            return face;
    }
    return std::nullopt;
}

/// The corners of a facet in a face. A part of a triangle is drawn as all of it or none, whichever is nearer.
std::vector<Point> cornersInFace(const Mesh& mesh, const Facet& facet, int face) {
    const Simplex simplex = mesh.face(facet.cells[0], face);
    const double share = facet.rule.measure() / simplex.measure();
    if (simplex.dimension == 1 && share < 0.999)
        return {facet.rule.centroid() - share / 2 * simplex.edge(0, 1),
                facet.rule.centroid() + share / 2 * simplex.edge(0, 1)};
    return share < 0.5 ? std::vector<Point>() : std::vector(simplex.points().begin(), simplex.points().end());
}

/// The point of the interface nearest to the middle of one of its chords, if the normal turns enough along the chord
/// for the bend to show.
std::optional<Point> bulgeOf(const LevelSet& levelSet, const Box& box, const Point& from, const Point& to) {
    if (!(levelSet.at(from).gradient.stableNormalized().dot(levelSet.at(to).gradient.stableNormalized()) < 0.99))
        return std::nullopt;
    const Point middle = (from + to) / 2;
    const Sample sample = levelSet.at(middle);
    const Point step = -sample.value / sample.gradient.stableNorm() * sample.gradient.stableNormalized();
    if (!(step.norm() < (to - from).norm() / 2))
        return std::nullopt;
    return box.nearestTo(middle + step);
}

/// A border in a cut tetrahedron, three corners for each triangle. Whether an edge is halved depends on that edge
/// alone, so no crack opens between cells that are divided alike.
std::vector<Point> surfaceIn(const CutMesh& geometry, const Facet& facet, int divisions) {
    Clipper clipper(geometry.cut(facet.cells[0]), 3, Clipper::Search::WhereItHides);
    clipper.add(geometry.mesh().part(facet.cells[0]), divisions, 1);
    const auto found = clipper.borders().find({std::ranges::min(facet.pieces), std::ranges::max(facet.pieces)});
    if (found == clipper.borders().end())
        return {};
    const std::vector<Point>& flat = found->second.corners;
    std::vector<Point> triangles;
    std::vector<Point> rim;
    for (std::size_t first = 0; first < flat.size(); first += 3) {
        rim.clear();
        // The fan's hub is a middle point if there is one, since a fan from a corner would have a flat triangle.
        std::size_t hub = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            rim.push_back(flat[first + k]);
            if (const std::optional<Point> bulge = bulgeOf(*found->second.sheets[first / 3], geometry.mesh().grid().box,
                                                           flat[first + k], flat[first + (k + 1) % 3])) {
                hub = rim.size();
                rim.push_back(*bulge);
            }
        }
        for (std::size_t k = 2; k < rim.size(); ++k)
            triangles.insert(triangles.end(), {rim[hub], rim[(hub + k - 1) % rim.size()], rim[(hub + k) % rim.size()]});
    }
    return triangles;
}

} // namespace

void addLine(Segments& segments, Points points, bool closed) {
    for (std::size_t k = 0; k + (closed ? 0 : 1) < points.size(); ++k)
        segments.insert(segments.end(), {points[k], points[(k + 1) % points.size()]});
}

Fineness Fineness::scaledTo(const Mesh& mesh, Id cell) const {
    if (!mesh.isGraded())
        return *this;
    const auto scaled = [&](int parts) {
        return std::min(parts,
                        std::max(fewest, static_cast<int>(std::ceil(parts * mesh.size(cell) / mesh.grid().h()))));
    };
    return {scaled(uncut), scaled(cut)};
}

void Tessellation::addTriangles(const std::vector<Point>& corners) {
    for (const Point& corner : corners) {
        simplices.push_back(countOf(points));
        points.push_back(corner);
    }
}

void Tessellation::closeTile(Id cell, int piece, Side side) {
    if (countOf(points) > firstPoint(countOf(tiles)))
        tiles.push_back({cell, piece, side, countOf(points), countOf(simplices) / (dimension + 1)});
}

void addPieces(Tessellation& tiles, const CutMesh& geometry, Id cell, std::span<const Simplex> simplices,
               const Fineness& fineness) {
    if (geometry.isCut(cell)) {
        Clipper clipper(geometry.cut(cell), tiles.dimension);
        for (int k = 0; k < countOf(simplices); ++k) {
            if (geometry.shape() == CutMesh::Shape::Flat)
                clipper.add({{std::make_shared<const FlatLevelSet>(
                                geometry.flatIn(cell, std::min(k, geometry.mesh().partCount(cell) - 1)))}},
                            simplices[k], fineness.cut, 0);
            else
                clipper.add(simplices[k], fineness.cut, tiles.dimension == 2 ? 4 : 1);
        }
        return addClipped(tiles, clipper, geometry, cell);
    }
    if (geometry.isVoid(cell))
        return;
    for (const Simplex& simplex : simplices)
        simplex.subdivide(fineness.uncut, tiles.points, tiles.simplices);
    tiles.closeTile(cell, geometry.onlyPieceOf(cell), geometry.sideOf(cell));
}

void addCell(Tessellation& tiles, const CutMesh& geometry, Id cell, const Fineness& fineness) {
    const Mesh& mesh = geometry.mesh();
    if (mesh.partCount(cell) == 1)
        addPieces(tiles, geometry, cell, std::array{mesh.part(cell)}, fineness);
    else
        addPieces(tiles, geometry, cell, fanOf(mesh.corners(cell)), fineness);
}

Tessellation tessellate(const CutMesh& geometry, const Fineness& fineness, const Control& control) {
    Tessellation tiles =
        gathered(geometry.mesh().dimension(), geometry.mesh().cellCount(),
                 std::clamp(geometry.mesh().cellCount() / 32, 8, 256), control, [&](Tessellation& part, Id cell) {
                     addCell(part, geometry, cell, fineness.scaledTo(geometry.mesh(), cell));
                 });
    for (const std::vector<Facet>* facets : {&geometry.interface(), &geometry.surfaces()})
        for (const Facet& facet : *facets)
            if (const std::optional<int> face = faceOf(geometry, facet))
                std::ranges::copy(cornersInFace(geometry.mesh(), facet, *face), std::back_inserter(tiles.interface));
    return tiles;
}

std::vector<Point> section(const Simplex& tetrahedron, int axis, double position) {
    std::vector<Point> below;
    std::vector<Point> above;
    for (const Point& corner : tetrahedron.points())
        (corner[axis] < position ? below : above).push_back(corner);
    std::vector<Point> polygon;
    for (const Point& low : below) {
        for (const Point& high : above)
            polygon.emplace_back(low + (position - low[axis]) / (high[axis] - low[axis]) * (high - low));
        std::reverse(above.begin(), above.end()); // so that a quadrilateral goes round
    }
    return polygon;
}

std::vector<Simplex> fanOf(const std::vector<Point>& polygon) {
    std::vector<Simplex> fan;
    for (std::size_t k = 2; k < polygon.size(); ++k)
        if (const Simplex triangle{2, {polygon[0], polygon[k - 1], polygon[k], polygon[0]}};
            triangle.measure() > 1e-9 * std::pow(triangle.diameter(), 2))
            fan.push_back(triangle);
    return fan;
}

Tessellation tessellateSlice(const CutMesh& geometry, const Slice& slice, const Fineness& fineness, Segments& edges,
                             const Control& control) {
    const Mesh& mesh = geometry.mesh();
    const double position = Slice{slice.axis, std::max(slice.fraction, 1e-7)}.position(mesh.grid().box);
    std::vector<std::pair<Id, std::vector<Simplex>>> sections;
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        const auto isBelow = [&](Id vertex) { return mesh.vertices()[vertex][slice.axis] < position; };
        if (std::count_if(mesh.verticesOf(cell).begin(), mesh.verticesOf(cell).end(), isBelow) % 4 == 0 ||
            geometry.isVoid(cell))
            continue;
        const std::vector<Point> polygon = section(mesh.part(cell), slice.axis, position);
        if (!sections.emplace_back(cell, fanOf(polygon)).second.empty())
            addLine(edges, polygon, true);
    }
    return gathered(2, countOf(sections), 128, control, [&](Tessellation& part, Id k) {
        addPieces(part, geometry, sections[k].first, sections[k].second, fineness.scaledTo(mesh, sections[k].first));
    });
}

Tessellation tessellateInterface(const CutMesh& geometry, Side side, int divisions, const Control& control) {
    const Id inner = countOf(geometry.interface());
    return gathered(2, inner + countOf(geometry.surfaces()), 32, control, [&](Tessellation& part, Id k) {
        const Facet& facet = k < inner ? geometry.interface()[k] : geometry.surfaces()[k - inner];
        const std::optional<int> face = faceOf(geometry, facet);
        part.addTriangles(
            face || !geometry.isCut(facet.cells[0])
                ? cornersInFace(geometry.mesh(), facet, face.value_or(0))
                : surfaceIn(geometry, facet, Fineness{1, divisions, 1}.scaledTo(geometry.mesh(), facet.cells[0]).cut));
        const int owner = k < inner ? side : 0;
        part.closeTile(facet.cells[owner], facet.pieces[owner], facet.sides[owner]);
    });
}

} // namespace ifelab
