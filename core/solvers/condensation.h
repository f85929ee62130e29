#pragma once

// Cholesky factorisation by nested static condensation, which is the multifrontal method on a dissection's tree.
//
// Each part condenses its two halves, adds their Schur complements to its own rows, and eliminates its separator with
// dense kernels. Unlike CHOLMOD, it works on the halves in parallel and can be stopped, and it does not pay an
// overhead for each of the many tiny supernodes of a plane mesh.

#include "core/base/parallel.h"
#include "core/solvers/direct.h"
#include "core/solvers/ordering.h"

namespace ifelab {

/// For a symmetric matrix. Null unless it is positive definite.
std::unique_ptr<Factorisation> condensationOf(const SparseMatrix& matrix, const Dissection& dissection,
                                              const Control& control);

} // namespace ifelab
