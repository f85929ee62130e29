#pragma once

// Products and Gauss-Seidel sweeps with a symmetric matrix, of which only one triangle is stored.
//
// Both are bound by the speed of memory, and here each entry that is read serves twice. With whole rows instead, the
// solves of a million unknowns in 2D take 1.45 times as long, and `patch-dg` in 3D 1.5 times.

#include "core/algebra/stencils.h"

namespace ifelab {

/// Calls `task` on all the numbers in `colours`: the lists in turn, or in reverse, and each list's items in parallel.
void forColours(const Lists& colours, bool forwards, const Control& control, const std::function<void(Id)>& task);

/// The rows are split into long ranges that are not coupled to each other, and the short seams between them. A sweep
/// takes the long ranges in parallel and then the seams. So it is a true Gauss-Seidel sweep in some order of the rows,
/// and gives the same result on any number of threads.
class HalfMatrix {
public:
    HalfMatrix(const StencilMatrix& matrix, const Control& control);

    Vector diagonal() const;
    bool hasPositiveDiagonal() const;
    /// Sets `product` to A x, and returns x' A x.
    double multiply(const Vector& x, Vector& product, const Control& control) const;
    /// Takes one sweep from x = 0, and sets `residual` to b - A x.
    void sweepFromZero(const Vector& b, Vector& x, Vector& residual, const Control& control) const;
    /// Improves x by the adjoint sweep. `work` is scratch memory of the size of x.
    void sweepBackwards(const Vector& b, Vector& x, Vector& work, const Control& control) const;

    /// These three need a matrix without streaks. D is its diagonal, and L holds the entries in the columns that a
    /// sweep reaches earlier. The first two overwrite x with (D / damping + L)^-1 x, and with (D / damping + L')^-1 x.
    void solveLower(double damping, Vector& x, const Control& control) const;
    void solveUpper(double damping, Vector& x, const Control& control) const;
    /// Returns `left` (L + ofDiagonal D).
    SparseMatrix timesLower(const SparseMatrix& left, double ofDiagonal, const Control& control) const;

    /// Consecutive rows of a streak, whose coupling among themselves is at most tridiagonal.
    struct Segment {
        Id first = 0;
        Id length = 1;
        double diagonal = 0;
        double subdiagonal = 0; ///< is kept here only if the segment has several rows
    };
    /// Rows that one task sweeps in turn.
    struct Range {
        Id first = 0;
        Id last = 0;
        Id colour = 0;
        std::vector<Segment> segments{};
        /// For the first row of each segment, the other nonzero entries in the columns that a sweep reaches earlier.
        SparseMatrix earlier{};
    };

private:
    void split(const StencilMatrix& matrix);
    void fill(const StencilMatrix& matrix, Range& range, const Control& control) const;
    const Range& rangeOf(Id row) const;
    /// Calls visit(range, segments) on batches of segments, in the order of a sweep.
    template <class Visit>
    void sweep(bool forwards, const Control& control, const Visit& visit) const;

    std::vector<Range> ranges_;
    Lists colours_; ///< The ranges of one colour touch no entry of a vector in common.
};

} // namespace ifelab
