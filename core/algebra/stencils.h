#pragma once

#include "core/algebra/sparse.h"

namespace ifelab {

/// A sparse matrix that stores only the first row of each streak. A streak is a sequence of consecutive rows with the
/// same stencil: each is the row before it, with its entries moved one column on.
///
/// On a grid with constant coefficients nearly all rows lie in long streaks. Products then read no matrix from memory,
/// and vectorise. Without streaks, a million linear unknowns in 2D take 2.4 times as long and 1.7 times the memory. In
/// any other matrix each row is a streak of its own.
struct StencilMatrix {
    SparseMatrix heads;        ///< the first row of each streak
    std::vector<Id> firsts{0}; ///< the numbers of those rows, and last the number of all rows

    /// Wraps an ordinary sparse matrix, with each row a streak of its own.
    static StencilMatrix writtenOut(SparseMatrix rows);

    Id rows() const { return firsts.back(); }
    Id lengthOf(Id streak) const { return firsts[streak + 1] - firsts[streak]; }
    Id streakOf(Id row) const;
    /// The number of entries, counting every row of every streak.
    double entries() const;
    /// Adds the product with x to `sums`, in parallel.
    void addProduct(const Vector& x, Vector& sums) const;
    Vector operator*(const Vector& x) const;
    /// Some of the rows, or all of them, as an ordinary sparse matrix.
    SparseMatrix chosenRows(const std::vector<Id>& chosen) const;
    SparseMatrix expanded() const;
    StencilMatrix transposed(Id columns) const;
    /// Whether `heads` is the whole matrix.
    bool isWrittenOut() const { return heads.rows() == rows(); }
};

/// Finds any row of a StencilMatrix without a search. The matrix must outlive it.
class RowFinder {
public:
    struct Row {
        std::span<const Id> columns; ///< of the first row of its streak
        const double* values;
        Id shift;   ///< to be added to those columns
        Id repeats; ///< how many rows follow it in the streak
    };

    explicit RowFinder(const StencilMatrix& matrix);

    Id count() const { return matrix_.rows(); }
    Row operator[](Id row) const {
        const Id streak = streakOf_[row];
        return {matrix_.heads.pattern[streak], matrix_.heads.values.data() + matrix_.heads.pattern.starts[streak],
                row - matrix_.firsts[streak], matrix_.firsts[streak + 1] - 1 - row};
    }
    double times(Id row, const Vector& x) const {
        return matrix_.heads.rowTimes(streakOf_[row], x.data() + (row - matrix_.firsts[streakOf_[row]]));
    }

private:
    const StencilMatrix& matrix_;
    std::vector<Id> streakOf_;
};

/// Adds to `sums` the products of x with the first `length` rows of a streak, times `factor`.
void addStreak(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums);
/// The same with the transpose of those rows.
void addStreakAsColumns(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums);

} // namespace ifelab
