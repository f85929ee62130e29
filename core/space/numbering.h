#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"
#include "core/space/space.h"

#include <unordered_map>

namespace ifelab {

/// Which cells share the unknowns at their common nodes.
enum class Sharing {
    /// All of them. A node belongs to the side that it lies on; on the interface, to plus if any cell there has it.
    Everywhere,
    /// Uncut cells of one side. A cut cell has as many unknowns of its own, which are not nodal.
    AmongUncutCells,
    /// Cells that have the same side. A cut cell has a set for minus, and then one for plus.
    WithinEachSide,
    /// None. A cut cell has two sets.
    Nowhere,
};

/// How many functions a cut cell has beyond those of the reference element, if its unknowns are its own.
using AddedCounts = std::unordered_map<Id, int>;

/// A space with its unknowns numbered and every cell still standard. Values are set on the Dirichlet walls' faces of
/// all cells if nodes are shared everywhere, of none if they are shared nowhere, and otherwise of the uncut cells.
Space numberNodes(const Problem& problem, const CutMesh& geometry, const ReferenceElement& reference, Sharing sharing,
                  const Control& control, const AddedCounts& added = {});

/// Sets those values anew, from this problem.
void setFixedValues(Space& space, const Problem& problem, const CutMesh& geometry);

} // namespace ifelab
