#pragma once

#include "core/base/sparse.h"
#include "core/space/space.h"

namespace ifelab {

/// An order of elimination for the free unknowns, by nested dissection along the lines of the mesh's grid. It fills in
/// less than minimum degree does, and takes a fraction of the time to find.
std::vector<Id> dissectionOrder(const SparseMatrix& matrix, const Space& space);

} // namespace ifelab
