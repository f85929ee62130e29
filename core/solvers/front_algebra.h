#pragma once

// The dense arithmetic of one front of the condensation. The fronts of a plane mesh are mostly small, and are
// eliminated in place. Large ones go by blocks, in parallel.

#include "core/base/types.h"
#include "core/runtime/parallel.h"

namespace ifelab {

inline constexpr Id rowsPerVector = 4;

/// How many rows to store for a front, or a vector on it, of this size. The further ones start as zeros, and let every
/// loop run over whole vector registers.
constexpr Id paddedRows(Id size) {
    return (size + 2 * (rowsPerVector - 1)) / rowsPerVector * rowsPerVector; // a loop may start at any row
}

/// `factor` holds the separator's columns of a front, and `complement` the rest; only their lower triangles count.
/// Turns the first into Cholesky's factor, with reciprocals on the diagonal, and the second into the Schur complement.
/// False if the front is not positive definite. A large one is done in parallel, and can be stopped.
bool eliminateSeparator(Matrix& factor, Matrix& complement, const Control& control = {});

/// The same for any matrix, by LU without pivoting. The second of each pair is of the transposed front, and its factor
/// is the one for substituting backwards. False if a pivot is zero.
bool eliminateSeparator(std::array<Matrix, 2>& factors, std::array<Matrix, 2>& complements,
                        const Control& control = {});

/// Writes the separator's part of the forward substitution to `solved`, and leaves the border's data in `data`.
void substituteForwards(const Matrix& factor, Vector& data, double* solved);
/// `solution` has the border's values below zeros. It receives the separator's, for these data.
void substituteBackwards(const Matrix& factor, const double* data, Vector& solution);

/// The products of x with `count` rows of this size, which lie one after another.
void denseProducts(const double* rows, Id count, const double* x, Id size, double* products);

} // namespace ifelab
