#pragma once

#include "core/algebra/sparse.h"
#include "core/runtime/parallel.h"
#include "core/space/space.h"

namespace ifelab {

/// The 2-norm condition number, to about four digits, by Lanczos iteration on A'A and on its inverse.
double conditionNumber(const SparseMatrix& matrix, const Space& space, const Control& control = {});

} // namespace ifelab
