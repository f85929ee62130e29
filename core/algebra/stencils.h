#pragma once

#include "core/algebra/sparse.h"

namespace ifelab {

/// A matrix that stores each streak of like rows once. In a streak, each row is the one before it with its entries
/// moved one column on.
///
/// On a grid with constant beta nearly all rows lie in long streaks. Products then read no matrix from memory, and
/// vectorise. In any other matrix each row is a streak of its own.
struct StencilMatrix {
    SparseMatrix heads;        ///< the first row of each streak
    std::vector<Id> firsts{0}; ///< the numbers of those rows, and last the number of all rows

    /// With each row a streak of its own.
    static StencilMatrix writtenOut(SparseMatrix rows);

    Id rows() const { return firsts.back(); }
    Id lengthOf(Id streak) const { return firsts[streak + 1] - firsts[streak]; }
    Id streakOf(Id row) const;
    /// As if written out.
    double entries() const;
    /// Adds the rows of the product with x from `first` up to `last`.
    void addProduct(const Vector& x, Id first, Id last, Vector& sums) const;
    /// In parallel. `product` must have a place for each row.
    void multiply(const Vector& x, Vector& product) const;
    Vector operator*(const Vector& x) const;
    /// Written out, with all their columns.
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
        std::span<const Id> columns; ///< of the head of its streak
        const double* values;
        Id shift;   ///< of its own columns from those
        Id repeats; ///< how many rows follow it in the streak
    };

    explicit RowFinder(const StencilMatrix& matrix);

    Id count() const { return matrix_.rows(); }
    Row operator[](Id row) const {
        const Id streak = streakOf_[row];
        return {matrix_.heads.pattern[streak], matrix_.heads.values.data() + matrix_.heads.pattern.starts[streak],
                row - matrix_.firsts[streak], matrix_.firsts[streak + 1] - 1 - row};
    }

private:
    const StencilMatrix& matrix_;
    std::vector<Id> streakOf_;
};

/// Adds `factor` times the products with x of `length` rows that start with one of `heads`.
void addStreak(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums);
/// The same with the transpose of those rows.
void addStreakAsColumns(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums);

} // namespace ifelab
