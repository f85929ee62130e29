#pragma once

#include "core/base/box_tree.h"
#include "core/base/diagonal.h"
#include "core/base/lists.h"
#include "core/mesh/simplex.h"
#include "core/runtime/parallel.h"

#include <functional>
#include <mutex>

namespace ifelab {

/// The lattice of squares or cubes that a mesh is made from, or is about as fine as.
struct Grid {
    int dimension = 2;
    Box box;
    std::array<int, 3> counts{1, 1, 1};
    Diagonal diagonal = Diagonal::Rising;

    /// Returns a grid with n squares along the longest side, and as nearly square as the other sides allow. Each side
    /// has at least two, or no node would be free.
    static Grid over(const Box& box, int dimension, int n, Diagonal diagonal = Diagonal::Rising);
    /// In 2D the third entry is 1, so that it can divide.
    Point spacing() const;
    bool diagonalsFall() const { return dimension == 2 && diagonal == Diagonal::Falling; }
    double h() const { return spacing().head(dimension).maxCoeff(); }
    int longestCount() const { return std::max({counts[0], counts[1], counts[2]}); }
    Id size() const { return counts[0] * counts[1] * counts[2]; }
    Id vertexCount() const { return (counts[0] + 1) * (counts[1] + 1) * (dimension == 3 ? counts[2] + 1 : 1); }
    /// The square that holds a point, or the nearest.
    std::array<int, 3> squareOf(const Point& point) const;
    Id number(const std::array<int, 3>& square) const {
        return square[0] + counts[0] * (square[1] + counts[1] * square[2]);
    }
};

inline std::array<int, 3> Grid::squareOf(const Point& point) const {
    std::array<int, 3> square{};
    for (int axis = 0; axis < dimension; ++axis) {
        const double place = (point[axis] - box.min[axis]) / (box.max[axis] - box.min[axis]) * counts[axis];
        square[axis] = static_cast<int>(std::clamp(place, 0.0, counts[axis] - 1.0));
    }
    return square;
}

/// Convex cells that fill a box: counter-clockwise polygons in 2D, and tetrahedra in 3D.
/// Face k of a polygon runs from its vertex k to the next. Face k of a tetrahedron lies opposite vertex k.
class Mesh {
public:
    /// How the cells come from those of another mesh. Bisection sets only `sizes`, so a bisected mesh is not "split".
    struct Descent {
        std::vector<Id> parents;   ///< for each cell, if the mesh was split along the interface to fit it
        std::vector<double> sizes; ///< each cell's size(); empty if all have that of the grid
    };

    /// Throws std::invalid_argument for a polygon that runs clockwise.
    Mesh(Grid grid, std::vector<Point> vertices, Lists cells, int period = 0, Descent descent = {},
         const Control& control = {});

    bool isSplit() const { return !descent_.parents.empty(); }
    /// The cell that held this one before the split along the interface. If the mesh is not split, the cell itself.
    Id parentOf(Id cell) const { return isSplit() ? descent_.parents[cell] : cell; }

    CellShape shape() const { return shape_; }

    /// In a structured mesh each square of the grid has the same pattern of cells, numbered square by square. Returns
    /// how many cells that pattern has, or 0 if the mesh is not structured.
    int period() const { return period_; }
    const Grid& grid() const { return grid_; }
    int dimension() const { return grid_.dimension; }
    Id cellCount() const { return cells_.count(); }
    const std::vector<Point>& vertices() const { return vertices_; }
    const Lists& cells() const { return cells_; }
    std::span<const Id> verticesOf(Id cell) const { return cells_[cell]; }
    std::span<const Id> cellsAround(Id vertex) const { return cellsAround_[vertex]; }
    /// The other cells that share a vertex with this one.
    std::vector<Id> touching(Id cell) const;

    int faceCount(Id cell) const { return countOf(cells_[cell]); }
    /// The vertices come in ascending order, so that both cells of a face see it alike. In 2D the third is `none`.
    std::array<Id, 3> faceVertices(Id cell, int face) const;
    Simplex face(Id cell, int face) const;
    Point outwardNormal(Id cell, int face) const;
    /// Returns the cell beyond a face, or `none` on the boundary.
    Id neighbour(Id cell, int face) const;
    /// The place in wallNames of the wall that a face lies in, or `none` for a face inside the box.
    int wallOf(Id cell, int face) const;
    /// The cells with a vertex on the boundary of the box, in ascending order.
    const std::vector<Id>& boundaryCells() const { return boundaryCells_; }
    struct WallFace {
        Id cell;
        int face;
        int wall;
    };
    /// Lists the faces that lie in the walls, in the order of their cells.
    std::vector<WallFace> wallFaces() const;

    /// A polygon is a fan of triangles from its first vertex. A simplex is its own only part.
    int partCount(Id cell) const { return faceCount(cell) - dimension(); }
    Simplex part(Id cell, int part = 0) const {
        const std::span<const Id> all = cells_[cell];
        const Point& first = vertices_[all[0]];
        return {
            dimension(),
            {first, vertices_[all[part + 1]], vertices_[all[part + 2]], dimension() == 3 ? vertices_[all[3]] : first}};
    }

    std::vector<Point> corners(Id cell) const;
    Box bounds(Id cell) const {
        Box box;
        for (const Id vertex : cells_[cell])
            box.include(vertices_[vertex]);
        return box;
    }
    /// The number of the grid's square that holds the centre of a cell's bounds.
    Id squareOf(Id cell) const {
        return period_ > 0 ? cell / period_ : grid_.number(grid_.squareOf(bounds(cell).centre()));
    }
    /// How far any cell reaches beyond that square, along each axis.
    const Point& overhang() const { return overhang_; }
    double measure(Id cell) const;
    Point centroid(Id cell) const;
    double diameter(Id cell) const;
    /// The local h: the side of the square or cube that the cell was made from, or is about as fine as.
    double size(Id cell) const { return descent_.sizes.empty() ? grid_.h() : descent_.sizes[cell]; }
    double smallestSize() const { return smallestSize_; }
    /// Whether some cells are finer than the grid, which then says only where the box is and what the coarsest are.
    bool isGraded() const { return smallestSize_ < grid_.h(); }
    /// The length that penalties on a face divide by: its diameter, unless a cell beside it is much thinner than that.
    double penaltyLength(Id cell, int face) const;
    /// The same for terms inside a cell.
    double penaltyLength(Id cell) const;

    /// The cell that holds a point of the box.
    Id locate(const Point& point) const;
    /// Finds the cells whose bounds pass a test, in ascending order and in parallel. No box that fails the test may
    /// contain one that passes.
    std::vector<Id> cellsWhere(const std::function<bool(const Box&)>& test, const Control& control) const;

private:
    void checkCells();
    std::vector<Id> cellsBelow(Id node, const std::function<bool(const Box&)>& test) const;

    Grid grid_;
    std::vector<Point> vertices_;
    Lists cells_;
    Lists cellsAround_;
    std::vector<std::uint8_t> wallsOfVertices_; ///< for each vertex, a bit for each wall that it lies in
    std::vector<Id> boundaryCells_;
    int period_;
    /// In a structured mesh, how far the neighbour's number lies from the cell's, for each face of the pattern. A
    /// search instead makes linear elements in 3D take 1.2 times as long.
    std::vector<Id> steps_;
    Descent descent_;
    CellShape shape_ = CellShape::Simplex;
    Point overhang_ = Point::Zero();
    double smallestSize_;
    mutable std::once_flag boxed_;
    mutable BoxTree<Box> boxes_; ///< made on demand, with a leaf for every few consecutive cells
};

} // namespace ifelab
