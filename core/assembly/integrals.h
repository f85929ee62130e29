#pragma once

// Integrals of a function over all the pieces of a mesh.

#include "core/geometry/mesh_rule.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The Gauss points in each direction with which data and masses are integrated over an uncut cell.
int pointsForLoad(const Space& space);

/// Turns the values of a function at a reference rule's points into its moments on a standard cell of measure 1.
Matrix loadTableOf(const Space& space, const Rule& reference);

/// The quadrature points of one side in some cells, gathered so that formulas are evaluated on all of them at once.
struct PieceBatch {
    Side side = Minus;
    std::vector<Id> cells{}; ///< a cell is listed once for each piece that it has of the side
    std::vector<int> pieces{};
    std::vector<Id> starts{0}; ///< where each cell's points start, and last their number
    Rule rule{};
    const Rule* reference = nullptr;
    std::vector<bool> isWhole{}; ///< whether a cell's points are the image of that reference rule

    /// Makes room for this many uncut cells.
    void reserve(Id count, const MeshRule& uncut);
    /// Appends a piece with a rule of the caller's.
    void add(Id cell, int piece, const Rule& own);
    /// Appends a cell's piece. It takes its rule from `fine` if that has one, else from its cut, else from `uncut`.
    void add(const CutMesh& geometry, Id cell, int piece, const MeshRule& uncut, const DataRules* fine = nullptr);
    /// Gathers the pieces of one side in the cells from `first` up to `last`, in that way.
    static PieceBatch of(const CutMesh& geometry, Side side, Id first, Id last, const MeshRule& uncut,
                         const DataRules* fine = nullptr);

    Points pointsOf(Id k) const { return Points(rule.points).subspan(starts[k], starts[k + 1] - starts[k]); }
    /// Returns the rows of the k-th piece, of a matrix or a vector that has a row for each point.
    template <class Rows>
    auto rowsOf(Id k, Rows& all) const {
        return all.middleRows(starts[k], starts[k + 1] - starts[k]);
    }
};

/// A function, by its values at those points. Several threads may call it at once.
using Density = std::function<Vector(const PieceBatch& pieces)>;

/// These two read the materials of a problem, which must outlive them.
Density sourceOf(const Problem& problem);
Density massDensityOf(const Problem& problem, double inertia);

/// Several functions, with a column for each.
using Densities = std::function<Matrix(const PieceBatch& pieces)>;

/// Integrates `count` functions against the shape function of each degree of freedom, by the rules of the mass terms.
/// `onSides` receives the plain integral of the first over each side.
Matrix momentsOf(const Discretisation& discretisation, int count, const Densities& densities, const Control& control,
                 Vector* onSides = nullptr);
/// Their plain integrals, by the same rules: over one side, or over all.
Vector integralsOf(const Discretisation& discretisation, int count, const Densities& densities, const Control& control,
                   std::optional<Side> only = {});

/// The integral of a function, and that of its magnitude. An uncut cell has `count` points in each direction.
std::array<double, 2> integralOf(const CutMesh& geometry, int count, const Density& density, const Control& control);

/// Evaluates the function that has these values of all the degrees of freedom, as the assembler sees it.
Vector valuesOn(const Space& space, const Vector& values, const PieceBatch& pieces);
/// Evaluates its value and its gradient, as a user sees them: a sliver of a fitted mesh is read from its neighbour.
Matrix jetsOn(const Space& space, const Vector& values, const PieceBatch& pieces);

} // namespace ifelab
