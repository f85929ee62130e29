#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"
#include "core/space/space.h"

#include <unordered_map>

namespace ifelab {

/// Which cells share the unknowns at their common nodes.
enum class Sharing {
    /// All cells do. A node belongs to the side that it lies on. A node on an interface belongs to the highest side
    /// that any cell there has.
    Everywhere,
    /// Uncut cells of one side do. A cut cell has unknowns of its own, which are not nodal.
    AmongUncutCells,
    /// Cells that have the same side do. A cut cell has a set for each of its pieces.
    WithinEachSide,
    /// No cells do. A cut cell has a set for each piece.
    Nowhere,
};

/// For cut cells whose unknowns are their own: how many they have, if that is not the reference element's number.
using OwnCounts = std::unordered_map<Id, int>;

/// Returns a space whose degrees of freedom are numbered, and whose cells are all still standard. Nodes on Dirichlet
/// walls are fixed: those of all cells if nodes are shared everywhere, of none if they are shared nowhere, and
/// otherwise of the uncut cells. Where they are not fixed, the form must impose the wall's values.
Space numberNodes(const Problem& problem, const CutMesh& geometry, const ReferenceElement& reference, Sharing sharing,
                  const Control& control, const OwnCounts& counts = {});

/// Sets the values of the fixed nodes anew, from this problem.
void setFixedValues(Space& space, const Problem& problem, const CutMesh& geometry);

} // namespace ifelab
