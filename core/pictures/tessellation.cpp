#include "core/pictures/tessellation.h"

#include "core/geometry/clipper.h"

namespace ifelab {
namespace {

void addClipped(Tessellation& tiles, const Clipper& clipper, Id cell) {
    for (const Side side : bothSides) {
        std::vector<Id> numbers(clipper.points().size(), none);
        for (const Id corner : clipper.simplices(side)) {
            if (numbers[corner] == none) {
                numbers[corner] = countOf(tiles.points);
                tiles.points.push_back(clipper.points()[corner]);
            }
            tiles.simplices.push_back(numbers[corner]);
        }
        tiles.closeTile(cell, side);
    }
    tiles.interface.insert(tiles.interface.end(), clipper.facets().begin(), clipper.facets().end());
}

void append(Tessellation& whole, const Tessellation& part) {
    const Id points = countOf(whole.points);
    const Id simplices = countOf(whole.simplices) / (whole.dimension + 1);
    whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
    whole.interface.insert(whole.interface.end(), part.interface.begin(), part.interface.end());
    for (const Id corner : part.simplices)
        whole.simplices.push_back(points + corner);
    for (const Tile& tile : part.tiles)
        whole.tiles.push_back({tile.cell, tile.side, points + tile.endPoint, simplices + tile.endSimplex});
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

/// The corners of the face that a facet of the interface fills, if the interface runs along a whole face there.
std::vector<Point> interfaceFace(const CutMesh& geometry, const Facet& facet) {
    const Mesh& mesh = geometry.mesh();
    for (int face = 0; !geometry.isCut(facet.cells[0]) && face < mesh.faceCount(facet.cells[0]); ++face) {
        if (mesh.neighbour(facet.cells[0], face) == facet.cells[1]) {
            const Simplex simplex = mesh.face(facet.cells[0], face);
            return {simplex.points().begin(), simplex.points().end()};
        }
    }
    return {};
}

/// The point of the interface nearest to the middle of one of its chords, if the normal turns enough along the chord
/// for the bend to show.
std::optional<Point> bulgeOf(const CutMesh& geometry, const Point& from, const Point& to) {
    const LevelSet& levelSet = geometry.levelSet();
    if (!(levelSet.at(from).gradient.stableNormalized().dot(levelSet.at(to).gradient.stableNormalized()) < 0.99))
        return std::nullopt;
    const Point middle = (from + to) / 2;
    const Sample sample = levelSet.at(middle);
    const Point step = -sample.value / sample.gradient.stableNorm() * sample.gradient.stableNormalized();
    if (!(step.norm() < (to - from).norm() / 2))
        return std::nullopt;
    return geometry.mesh().grid().box.nearestTo(middle + step);
}

/// The interface in a cut tetrahedron, three corners for each triangle. Whether an edge is halved depends on that edge
/// alone, so no crack opens between cells that are divided alike.
std::vector<Point> surfaceIn(const CutMesh& geometry, Id cell, int divisions) {
    Clipper clipper(3, Clipper::Search::WhereItHides);
    clipper.add(geometry.levelSet(), geometry.mesh().part(cell), divisions, 1);
    const std::vector<Point>& flat = clipper.facets();
    std::vector<Point> triangles;
    std::vector<Point> rim;
    for (std::size_t first = 0; first < flat.size(); first += 3) {
        rim.clear();
        // The fan's hub is a middle point if there is one, since a fan from a corner would have a flat triangle.
        std::size_t hub = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            rim.push_back(flat[first + k]);
            if (const std::optional<Point> bulge = bulgeOf(geometry, flat[first + k], flat[first + (k + 1) % 3])) {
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

void Tessellation::closeTile(Id cell, Side side) {
    if (countOf(points) > firstPoint(countOf(tiles)))
        tiles.push_back({cell, side, countOf(points), countOf(simplices) / (dimension + 1)});
}

void addPieces(Tessellation& tiles, const CutMesh& geometry, Id cell, std::span<const Simplex> simplices,
               const Fineness& fineness) {
    if (geometry.isCut(cell)) {
        Clipper clipper(tiles.dimension);
        for (int k = 0; k < countOf(simplices); ++k) {
            if (geometry.shape() == CutMesh::Shape::Flat)
                clipper.add(geometry.flatIn(cell, std::min(k, geometry.mesh().partCount(cell) - 1)), simplices[k],
                            fineness.cut, 0);
            else
                clipper.add(geometry.levelSet(), simplices[k], fineness.cut, tiles.dimension == 2 ? 4 : 1);
        }
        return addClipped(tiles, clipper, cell);
    }
    for (const Simplex& simplex : simplices)
        simplex.subdivide(fineness.uncut, tiles.points, tiles.simplices);
    tiles.closeTile(cell, geometry.sideOf(cell));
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
    for (const Facet& facet : geometry.interface())
        for (const Point& corner : interfaceFace(geometry, facet))
            tiles.interface.push_back(corner);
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
        if (std::count_if(mesh.verticesOf(cell).begin(), mesh.verticesOf(cell).end(), isBelow) % 4 == 0)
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
    return gathered(2, countOf(geometry.interface()), 32, control, [&](Tessellation& part, Id k) {
        const Facet& facet = geometry.interface()[k];
        const Id cell = facet.cells[0];
        part.addTriangles(cell == facet.cells[1]
                              ? surfaceIn(geometry, cell, Fineness{1, divisions, 1}.scaledTo(geometry.mesh(), cell).cut)
                              : interfaceFace(geometry, facet));
        part.closeTile(facet.cells[side], side);
    });
}

} // namespace ifelab
