#pragma once

#include "core/base/parallel.h"
#include "core/base/sparse.h"

namespace ifelab {

/// Gauss-Seidel sweeps for a symmetric matrix. They run in parallel on a few stretches of rows, each blind to the
/// others' progress. The stretches are fixed, so the result does not depend on the threads.
///
/// Sweeps are bound by memory, so the triangles are kept apart and without zeros, and each pass reads what it needs.
class GaussSeidel {
public:
    GaussSeidel(const SparseMatrix& matrix, const Control& control);

    bool hasPositiveDiagonal() const { return (inverseDiagonal_.array() > 0).all() && inverseDiagonal_.allFinite(); }
    /// One sweep from x = 0, and the residual that it leaves.
    void forwards(const Vector& b, Vector& x, Vector& residual) const;
    /// The adjoint sweep.
    void backwards(const Vector& b, Vector& x) const;

private:
    /// The rows of its triangles count from `first`.
    struct Stretch {
        Id first = 0;
        SparseMatrix lower;
        SparseMatrix upper;
        std::vector<SparseMatrix::Entry> outside; ///< with columns in other stretches, by ascending row
    };

    std::vector<Stretch> stretches_;
    Vector inverseDiagonal_;
};

} // namespace ifelab
