#pragma once

// Cholesky and LU factorisation by nested static condensation, which is the multifrontal method on a dissection's tree.
//
// Each part condenses its two halves, adds their Schur complements to its own rows, and eliminates its separator with
// dense kernels. Unlike the libraries, it works in parallel and can be stopped, and it does not pay an overhead for
// each of the many tiny supernodes of a plane mesh.

#include "core/runtime/parallel.h"
#include "core/solvers/direct.h"
#include "core/solvers/ordering.h"

namespace ifelab {

/// For a symmetric matrix. Null unless it is positive definite.
std::unique_ptr<Factorisation> condensationOf(const SparseMatrix& matrix, const Dissection& dissection,
                                              const Control& control);

/// For any matrix with a symmetric pattern. Null if it is singular. A matrix that proves to need pivoting, as a
/// definite one never does, goes to pivotedLuOf, which is serial and cannot be stopped.
std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix, const SparseMatrix& transpose,
                                    const Dissection& dissection, const Control& control);

} // namespace ifelab
