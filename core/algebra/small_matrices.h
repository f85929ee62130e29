#pragma once

// Products of the small dense matrices of one cell or face. Eigen's products pack their operands, which at these sizes
// costs more than the arithmetic, and cannot choose their vector instructions at run time.

#include "core/base/types.h"

namespace ifelab {

using MatrixView = const Eigen::Ref<const Matrix>&;

/// Sets `product`, which must overlap neither factor, to A B.
void multiplyInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> product);
/// A B
Matrix productOf(MatrixView a, MatrixView b);
/// A' B
Matrix innerProducts(MatrixView a, MatrixView b);

} // namespace ifelab
