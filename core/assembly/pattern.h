#pragma once

#include "core/assembly/streaks.h"

namespace ifelab {

/// The first row of each streak, with a zero in every free column that some block couples it to.
SparseMatrix emptyHeads(const Blocks& blocks, const Streaks& streaks, const Control& control);

} // namespace ifelab
