#pragma once

#include "core/algebra/sparse.h"
#include "core/assembly/blocks.h"
#include "core/space/constraints.h"

namespace ifelab {

/// Returns R' A R, where A is the sum of the blocks, and must be symmetric. Each block's degrees of freedom must be
/// whole groups of dependent ones, as those of patch-dg are.
///
/// This is a fast path. Applying R to each block by itself repeats the work for every face of a cell, and takes 1.4
/// times as long in 2D, and twice as long in 3D. Here A is first summed between groups, and the product is formed once.
SparseMatrix condensedByGroups(Blocks blocks, const Constraints& constraints, const Control& control);

} // namespace ifelab
