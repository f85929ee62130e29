#pragma once

#include "core/base/sparse.h"

namespace ifelab {

/// A square matrix that stores each streak of like rows once. In a streak, each row is the one before it moved one step
/// down the diagonal, and is coupled to no other rows of the streak than those next to it.
///
/// On a grid with constant beta nearly all rows lie in long streaks. Products then read no matrix from memory, and
/// vectorise. In any other matrix each row is a streak of its own.
struct StencilMatrix {
    SparseMatrix heads;        ///< the first row of each streak
    std::vector<Id> firsts{0}; ///< the numbers of those rows, and last the number of all rows

    Id rows() const { return firsts.back(); }
    Id streakOf(Id row) const;
    /// Sets the rows of the product from `first` up to `last`.
    void multiply(const Vector& x, Id first, Id last, Vector& product) const;
    /// In parallel.
    Vector operator*(const Vector& x) const;
    /// Written out, with all their columns.
    SparseMatrix chosenRows(const std::vector<Id>& chosen) const;
    SparseMatrix expanded() const;
    /// Whether `heads` is the whole matrix.
    bool isWrittenOut() const { return heads.rows() == rows(); }
};

/// Adds `factor` times the products with x of `length` rows that start with one of `heads`.
void addStreak(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums);

} // namespace ifelab
