#pragma once

#include "core/base/parallel.h"
#include "core/base/stencils.h"

namespace ifelab {

/// Gauss-Seidel sweeps for a symmetric matrix. They run in parallel on a few stretches of rows, each blind to the
/// others' progress. The stretches are fixed, so the result does not depend on the threads.
///
/// Sweeps are bound by memory, so the triangles are kept apart and without zeros, and each pass reads what it needs.
class GaussSeidel {
public:
    GaussSeidel(const StencilMatrix& matrix, const Control& control);

    bool hasPositiveDiagonal() const;
    /// One sweep from x = 0, and the residual that it leaves.
    void forwards(const Vector& b, Vector& x, Vector& residual) const;
    /// The adjoint sweep.
    void backwards(const Vector& b, Vector& x) const;

private:
    /// In a streak of several rows, only the entries next to the diagonal must wait for the row before. They are kept
    /// here and not in the triangles, whose part then vectorises.
    struct Streak {
        Id first = 0;
        Id length = 1;
        double inverseDiagonal = 0;
        double beside = 0;
    };
    struct Entry {
        Id row;
        Id column;
        double value;
    };
    struct Stretch {
        Id first = 0;
        Id last = 0;
        std::vector<Streak> streaks;
        SparseMatrix lower; ///< a row for each streak
        SparseMatrix upper;
        std::vector<Entry> outside; ///< with columns in other stretches, by ascending row

        void add(const StencilMatrix& matrix, Id streak, Id row, Id length);
        void forwards(const Vector& b, Vector& x, Vector& residual) const;
        void backwards(const Vector& b, const std::vector<double>& lagged, Vector& x) const;
    };

    std::vector<Stretch> stretches_;
};

} // namespace ifelab
