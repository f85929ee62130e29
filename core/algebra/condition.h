#pragma once

#include "core/algebra/dissection.h"

#include <optional>

namespace ifelab {

/// The condition number of a sparse matrix in the 2-norm, to about four digits, by Lanczos iteration on A'A and on its
/// inverse. Returns nothing if the iteration does not converge.
std::optional<double> conditionNumber(const SparseMatrix& matrix, const Dissection& dissection,
                                      const Control& control = {});

} // namespace ifelab
