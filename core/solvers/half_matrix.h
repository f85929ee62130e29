#pragma once

#include "core/base/sparse.h"

namespace ifelab {

/// A symmetric matrix by half of its entries, for products and Gauss-Seidel sweeps. Those are bound by memory, and here
/// each entry that is read serves twice.
///
/// The rows are split into long stretches that are not coupled, and the seams between them. A sweep takes the stretches
/// in parallel and then the seams, so it is a true Gauss-Seidel sweep, and the same on any number of threads.
class HalfMatrix {
public:
    HalfMatrix(const SparseMatrix& matrix, const Control& control);

    bool hasPositiveDiagonal() const { return diagonal_.minCoeff() > 0; }
    /// Returns x' A x.
    double multiply(const Vector& x, Vector& product, const Control& control) const;
    /// One sweep from x = 0, and the residual that it leaves.
    void forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const;
    /// The adjoint sweep.
    void backwards(const Vector& b, Vector& x, Vector& work, const Control& control) const;

private:
    struct Stretch {
        Id first = 0;
        Id last = 0;
        Id turn = 0;
        SparseMatrix earlier; ///< the entries in the columns that a sweep comes to before their rows, without zeros
    };

    void split(const SparseMatrix& matrix);
    void fill(const SparseMatrix& matrix, Stretch& stretch, const Control& control);
    /// Calls visit(stretch, rows) on all the rows in the order of a sweep, a few at a time.
    template <class Visit>
    void sweep(bool forwards, const Control& control, const Visit& visit) const;

    Vector diagonal_;
    std::vector<Stretch> stretches_;
    Lists turns_; ///< the stretches of each, which touch no entry of a vector in common
};

} // namespace ifelab
