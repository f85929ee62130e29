#pragma once

// Small flat simplices that follow the pieces of cells, for drawing. No point belongs to two pieces, so a field sampled
// on them is never smeared across the interface or averaged across a face.

#include "core/geometry/cut_mesh.h"

namespace ifelab {

/// The points and simplices of one piece. Each tile starts where the one before it ends.
struct Tile {
    Id cell = none;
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
    /// Three corners each.
    void addTriangles(const std::vector<Point>& corners);
    /// Ends a tile, if anything was added since the last.
    void closeTile(Id cell, Side side);
};

/// Into how many parts each edge is divided.
struct Fineness {
    int uncut = 1;
    int cut = 4;
    /// In a whole mesh, cells finer than its grid get fewer in proportion, but not fewer than this.
    int fewest = std::numeric_limits<int>::max();

    Fineness scaledTo(const Mesh& mesh, Id cell) const;
};

/// Adds the pieces of some simplices that lie in one cell: its parts, its faces, or a slice through it.
void addPieces(Tessellation& tiles, const CutMesh& geometry, Id cell, std::span<const Simplex> simplices,
               const Fineness& fineness);
void addCell(Tessellation& tiles, const CutMesh& geometry, Id cell, const Fineness& fineness);

/// The whole mesh.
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
std::vector<Simplex> fanOf(const std::vector<Point>& polygon);

/// A slice through a 3D mesh. `edges` receives two points for each edge of each cell's section.
Tessellation tessellateSlice(const CutMesh& geometry, const Slice& slice, const Fineness& fineness,
                             std::vector<Point>& edges, const Control& control = {});

/// The interface in a 3D mesh as triangles, which belong to the pieces on one side of it.
Tessellation tessellateInterface(const CutMesh& geometry, Side side, int divisions, const Control& control = {});

} // namespace ifelab
