#pragma once

// Small dense decompositions. They live behind these functions because Eigen's are slow to compile.

#include "core/base/types.h"

#include <optional>

namespace ifelab {

/// The X of least norm that minimises |A X - B|, by QR. Directions that A does not determine are left at zero.
Matrix leastSquares(const Matrix& a, const Matrix& b);
/// The pseudo-inverse of a tall matrix, unless its condition number exceeds `worst`.
std::optional<Matrix> wellConditionedInverse(const Matrix& a, double worst);
/// Solves a square system by LU with partial pivoting.
Matrix solveSquare(const Matrix& a, const Matrix& b);
/// The R of A = Q R. It has no more rows than columns.
Matrix triangularFactor(Matrix a);
/// The upper triangular W for which the columns of A W are orthonormal.
Matrix orthonormaliser(Matrix a);
/// The upper triangular R with R' R = K, for a positive definite K.
Matrix choleskyFactor(const Matrix& k);
/// The upper triangular W with W' K W = I, unless K is not positive definite.
std::optional<Matrix> inverseCholeskyFactor(const Matrix& k);
/// The same for a K that rounding may have cost the sign of its least eigenvalues. Its diagonal is raised as far as
/// needed.
std::optional<Matrix> forgivingInverseCholeskyFactor(Matrix k);

/// The eigenvectors of a symmetric matrix, as columns, in ascending order of their eigenvalues.
Matrix symmetricEigenvectors(const Matrix& a);

/// The eigenvalues of a symmetric matrix, in ascending order.
Vector symmetricEigenvalues(const Matrix& a);
/// The square of the 2-norm.
double largestSingularValueSquared(const Eigen::Ref<const Matrix>& a);
/// The condition number in the 2-norm.
double conditionNumber(const Matrix& a);
/// A' diag(weights) A
Matrix weightedGram(const Matrix& a, const Vector& weights);

} // namespace ifelab
