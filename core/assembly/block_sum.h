#pragma once

#include "core/algebra/stencils.h"
#include "core/assembly/streaks.h"

namespace ifelab {

/// Adds up the blocks in the rows and the columns of the unknowns. Each row gathers its entries from the blocks in
/// their order, so it has the same sum on any number of threads.
StencilMatrix sumOfBlocks(const std::vector<Block>& blocks, const Streaks& streaks, const Control& control);

} // namespace ifelab
