#pragma once

// Dense work on the matrices of one cell or face. Eigen's products pack their operands, which at these sizes costs more
// than the arithmetic, and cannot choose their vector instructions at run time.

#include "core/base/types.h"

#include <optional>

namespace ifelab {

using MatrixView = const Eigen::Ref<const Matrix>&;

/// Sets `product`, which must overlap neither factor, to A B.
void multiplyInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> product);
/// A B
Matrix productOf(MatrixView a, MatrixView b);
/// The same for A' B.
void innerProductsInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> products);
/// A' B
Matrix innerProducts(MatrixView a, MatrixView b);
/// The R of A = Q R, by Householder's reflections. It has no more rows than columns.
Matrix triangularFactor(Matrix a);
/// The X that minimises |A X - B|, unless a bound on the condition number of A exceeds `worst`.
std::optional<Matrix> fullRankLeastSquares(MatrixView a, MatrixView b, double worst);
/// Reads only the upper triangle.
Matrix inverseOfUpper(MatrixView r);
/// The square of the 2-norm.
double largestSingularValueSquared(MatrixView a);

} // namespace ifelab
