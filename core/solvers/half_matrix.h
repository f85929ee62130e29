#pragma once

#include "core/algebra/stencils.h"

namespace ifelab {

/// A symmetric matrix by half of its entries, for products and Gauss-Seidel sweeps. Those are bound by memory, and here
/// each entry that is read serves twice.
///
/// The rows are split into long stretches that are not coupled, and the seams between them. A sweep takes the stretches
/// in parallel and then the seams, so it is a true Gauss-Seidel sweep, and the same on any number of threads.
class HalfMatrix {
public:
    HalfMatrix(const StencilMatrix& matrix, const Control& control);

    bool hasPositiveDiagonal() const;
    Vector diagonal() const;
    /// Returns x' A x.
    double multiply(const Vector& x, Vector& product, const Control& control) const;
    /// One sweep from x = 0, and the residual that it leaves.
    void forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const;
    /// The adjoint sweep.
    void backwards(const Vector& b, Vector& x, Vector& work, const Control& control) const;

    // These are for a matrix without streaks. It is D + L + L', where L has the columns that a sweep comes to earlier.

    /// Solve with D / damping + L, and with its transpose, in place.
    void solveLower(double damping, Vector& x, const Control& control) const;
    void solveUpper(double damping, Vector& x, const Control& control) const;
    /// The product of `left` with L + ofDiagonal D. Its columns are in no order.
    SparseMatrix timesLower(const SparseMatrix& left, double ofDiagonal, const Control& control) const;

    /// Rows of a streak that are coupled to none among themselves but those beside them.
    struct Run {
        Id first = 0;
        Id length = 1;
        double diagonal = 0;
        double beside = 0; ///< in a run of several rows, the entry before the diagonal
    };

private:
    struct Stretch {
        Id first = 0;
        Id last = 0;
        Id turn = 0;
        std::vector<Run> runs{};
        /// For the first row of each run: the other entries in the columns that a sweep comes to before it, but zeros.
        SparseMatrix earlier{};
        /// Those of its entries that are not there, since they stand side by side: four values for each column number.
        SparseMatrix quads{};
    };

    void split(const StencilMatrix& matrix);
    void fill(const StencilMatrix& matrix, Stretch& stretch, const Control& control) const;
    void packQuads(Stretch& stretch, Id row) const;
    const Stretch& stretchOf(Id row) const;
    /// Calls visit(stretch, rows) on all the rows in the order of a sweep, a few at a time.
    template <class Visit>
    void sweep(bool forwards, const Control& control, const Visit& visit) const;

    std::vector<Stretch> stretches_;
    Lists turns_; ///< the stretches of each, which touch no entry of a vector in common
};

} // namespace ifelab
