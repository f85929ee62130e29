#pragma once

// Dense work on the matrices of one cell or face. At those sizes a call of OpenBLAS, which takes a lock and packs its
// operands, costs more than the arithmetic.

#include "core/base/types.h"

namespace ifelab {

using MatrixView = const Eigen::Ref<const Matrix>&;

/// Sets `product`, which must overlap neither factor, to A B.
void multiplyInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> product);
/// A B
Matrix productOf(MatrixView a, MatrixView b);
/// A' B
Matrix innerProducts(MatrixView a, MatrixView b);
/// The R of A = Q R, by Householder's reflections. It has no more rows than columns.
Matrix triangularFactor(Matrix a);
/// Reads only the upper triangle.
Matrix inverseOfUpper(MatrixView r);
/// Of a matrix that is symmetric and has no negative eigenvalue.
double largestEigenvalue(Matrix a);

} // namespace ifelab
