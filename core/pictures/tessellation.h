#pragma once

// Divides the pieces of cells into small flat simplices, for drawing. The simplices of one piece make a tile, and a
// void has none. No point belongs to two tiles, so a field that is sampled on them is never smeared across the
// interface or averaged across a face.

#include "core/geometry/cut_mesh.h"

namespace ifelab {

/// Line segments, two points each.
using Segments = std::vector<Point>;
/// Adds the segments between consecutive points.
void addLine(Segments& segments, Points points, bool closed);

/// The points and simplices of one piece. Each tile starts where the one before it ends.
struct Tile {
    Id cell = none;
    int piece = 0;
    Side side = Minus;
    Id endPoint = 0;
    Id endSimplex = 0;
};

struct Tessellation {
    int dimension = 2; ///< of the simplices, which may lie in 3D
    std::vector<Point> points;
    std::vector<Id> simplices; ///< dimension + 1 points each
    std::vector<Tile> tiles;
    std::vector<Point> interface; ///< `dimension` points for each facet

    Id firstPoint(Id tile) const { return tile == 0 ? 0 : tiles[tile - 1].endPoint; }
    Points pointsOf(Id tile) const {
        return Points(points).subspan(firstPoint(tile), tiles[tile].endPoint - firstPoint(tile));
    }
    /// Adds triangles, given by three corners each.
    void addTriangles(const std::vector<Point>& corners);
    /// Ends a tile, if anything was added since the last.
    void closeTile(Id cell, int piece, Side side);
};

/// Into how many parts each edge of an uncut and of a cut cell is divided.
struct Fineness {
    int uncut = 1;
    int cut = 4;
    /// In a graded mesh, smaller cells get fewer parts in proportion to their size, but not fewer than this.
    int fewest = std::numeric_limits<int>::max();

    Fineness scaledTo(const Mesh& mesh, Id cell) const;
};

/// Adds the pieces of some simplices that lie in one cell: its parts, its faces, or a slice through it.
void addPieces(Tessellation& tiles, const CutMesh& geometry, Id cell, std::span<const Simplex> simplices,
               const Fineness& fineness);
void addCell(Tessellation& tiles, const CutMesh& geometry, Id cell, const Fineness& fineness);

/// Tessellates the whole mesh.
Tessellation tessellate(const CutMesh& geometry, const Fineness& fineness, const Control& control = {});

/// A plane normal to an axis.
struct Slice {
    int axis = 2;
    double fraction = 0.5; ///< of the way through the box

    double position(const Box& box) const { return std::lerp(box.min[axis], box.max[axis], fraction); }
    bool operator==(const Slice&) const = default;
};

/// The corners, in order, of the polygon in which a plane meets a tetrahedron. Empty if it does not.
std::vector<Point> section(const Simplex& tetrahedron, int axis, double position);
/// Divides a convex polygon into triangles round its first corner, and drops any that have no area.
std::vector<Simplex> fanOf(const std::vector<Point>& polygon);

/// A slice through a 3D mesh. `edges` receives two points for each edge of each cell's section.
Tessellation tessellateSlice(const CutMesh& geometry, const Slice& slice, const Fineness& fineness, Segments& edges,
                             const Control& control = {});

/// The borders between the materials of a 3D mesh, as triangles. They belong to the material with the lower number if
/// `side` is minus, and else to the other. The surface of a void belongs to the body.
Tessellation tessellateInterface(const CutMesh& geometry, Side side, int divisions, const Control& control = {});

} // namespace ifelab
