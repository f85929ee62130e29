#pragma once

// Sparse Cholesky and LU factorisations, by the multifrontal method on the tree of a nested dissection.
//
// Each node of the tree adds the Schur complements of its two children to its own rows of the matrix, which gives a
// dense frontal matrix, and eliminates its separator from that. Unlike the libraries on offer, this code works in
// parallel, can be stopped, and pays no overhead for each of the many tiny supernodes of a plane problem.

#include "core/algebra/dissection.h"

#include <memory>

namespace ifelab {

/// A factorised matrix. Several threads may solve with it at once.
class Factorisation {
public:
    virtual ~Factorisation() = default;
    virtual Vector solve(const Vector& b) const = 0;
};

/// Factorises a symmetric matrix. Returns null unless it is positive definite.
std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix, const Dissection& dissection,
                                          const Control& control);

/// Factorises any matrix with a symmetric pattern. Returns null if it is singular. A matrix that proves to need
/// pivoting, which a definite one never does, is passed to pivotedLuOf.
std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix, const SparseMatrix& transpose,
                                    const Dissection& dissection, const Control& control);

/// The same by Eigen's SparseLU, which pivots, but is serial and cannot be stopped.
std::unique_ptr<Factorisation> pivotedLuOf(const SparseMatrix& matrix);

} // namespace ifelab
