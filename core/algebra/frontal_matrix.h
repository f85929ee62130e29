#pragma once

// The dense arithmetic on one frontal matrix of the multifrontal method. A front has the rows of a separator, which are
// eliminated, and then those of its border. Most fronts of a plane problem are small, and are eliminated in place.
// Large ones go by blocks, in parallel.

#include "core/base/types.h"
#include "core/runtime/parallel.h"

namespace ifelab {

inline constexpr Id rowsPerVector = 4;

/// How many rows to store for a front of this size, or for a vector on it. The extra rows start as zeros, and let every
/// loop run over whole vector registers.
constexpr Id paddedRows(Id size) {
    return (size + 2 * (rowsPerVector - 1)) / rowsPerVector * rowsPerVector; // a loop may start at any row
}

/// A factor holds the separator's columns of a front, and a complement the rest. Only their lower triangles count.
///
/// A symmetric front has one of each, which become Cholesky's factor and the Schur complement. The result is false if
/// the front is not positive definite. Any other front has a second of each, for its transpose. The factors then become
/// L and U', without pivoting, and the result is false if a pivot is zero. Factors have reciprocals on their diagonals.
bool eliminateSeparator(std::span<Matrix> factors, std::span<Matrix> complements, const Control& control = {});

/// Writes the separator's part of the forward substitution to `solved`, and leaves the border's data in `data`.
void substituteForwards(const Matrix& factor, double* data, double* solved);
/// `solution` must have zeros in the separator's rows, and the border's values below them. It receives the separator's
/// values.
void substituteBackwards(const Matrix& factor, const double* data, double* solution);

} // namespace ifelab
