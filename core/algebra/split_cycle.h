#pragma once

// A fast path to Multigrid::solve, for a matrix whose rows are so long that only the passes over them count. Without
// it, `patch-dg` takes 1.25 times as long.
//
// The cycle is a damped Gauss-Seidel sweep, a coarse correction P C P', and the sweep's adjoint. With A = D + L + L',
// M = D / damping + L' and E = (2 / damping - 1) D, that cycle is
//
//     M'^-1 (E + G C G') M^-1,    where G = (A - M') P.
//
// So conjugate gradients run on M^-1 A M'^-1, with the bracket as their preconditioner. Since A = M + M' - E, a step
// then takes just two triangular solves, which is a third of the work (Eisenstat, SIAM J. Sci. Stat. Comput. 2, 1981).

#include "core/algebra/multigrid.h"

namespace ifelab {

/// Takes the arguments of a Multigrid, whose finest level must have no streaks and gets no Smoother.
std::unique_ptr<Iteration> splitCycle(const StencilMatrix& matrix, Transfers transfers,
                                      const Multigrid::SmootherOf& smootherOf, double damping, const Control& control);

} // namespace ifelab
