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

/// The quadrature points of one side in some cells.
struct Pieces {
    Side side = Minus;
    std::vector<Id> cells;
    std::vector<Id> starts{0}; ///< of each cell's points, and last their number
    Rule rule;
    const Rule* reference = nullptr;
    std::vector<bool> isWhole; ///< whether a cell has the image of that rule

    /// Appends a cell with a rule of its own, or with the image of the reference rule.
    void add(Id cell, const Rule& own);
    void add(Id cell, const MeshRule& uncut);
    Points pointsOf(Id k) const { return Points(rule.points).subspan(starts[k], starts[k + 1] - starts[k]); }
};

/// A function, by its values at those points. Several threads may call it at once.
using Density = std::function<Vector(const Pieces& pieces)>;

/// That of a datum on each side, which must outlive it.
Density densityOf(const PerSide<Field>& fields);

/// Its integral against the function of each degree of freedom, by the rules of the mass terms. `onMinus` receives its
/// plain integral over that side.
Vector momentsOf(const Discretisation& discretisation, const Density& density, const Control& control,
                 double* onMinus = nullptr);

/// The plain integrals of `count` functions by the same rules. `densities` gives a column for each.
Vector integralsOf(const Discretisation& discretisation, int count,
                   const std::function<Matrix(const Pieces& pieces)>& densities, const Control& control,
                   std::span<const Side> sides = bothSides);

/// The integral of a function, and that of its magnitude. An uncut cell has `count` points in each direction.
std::array<double, 2> integralOf(const CutMesh& geometry, int count, const Density& density, const Control& control);

/// The rule of the mass terms on one piece.
Rule massRuleOf(const Discretisation& discretisation, Id cell, Side side);

/// The function that has these values of all the degrees of freedom, on the same pieces of the same mesh.
Vector valuesOn(const Space& space, const Vector& values, const Pieces& pieces);

} // namespace ifelab
