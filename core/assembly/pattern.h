#pragma once

#include "core/assembly/streaks.h"

namespace ifelab {

/// Returns the first row of each streak, with a zero in the column of every unknown that some block couples it to.
SparseMatrix emptyHeads(const Blocks& blocks, const Constraints& constraints, const Streaks& streaks,
                        const Control& control);

} // namespace ifelab
