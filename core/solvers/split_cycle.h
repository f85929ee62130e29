#pragma once

// The iteration for a reconstructed space, whose rows are so long that only the passes over them count.
//
// Its cycle is a damped Gauss-Seidel sweep, a correction P C P' from the hats, and the sweep's adjoint. With the matrix
// A = D + L + L', M = D / damping + L' and E = (2 / damping - 1) D, that cycle is
//
//     M'^-1 (E + G C G') M^-1,    where G = (A - M') P.
//
// So conjugate gradients run on M^-1 A M'^-1, with the bracket as their preconditioner. Since A = M + M' - E, a step
// then takes just two triangular solves, which is a third of the work (Eisenstat, SIAM J. Sci. Stat. Comput. 2, 1981).

#include "core/solvers/half_matrix.h"
#include "core/solvers/hat_level.h"

namespace ifelab {

class SplitCycle {
public:
    /// The first of the transfers leads to the hats. The matrix has no streaks.
    SplitCycle(const StencilMatrix& matrix, int degree, Transfers transfers, const Multigrid::Unknowns& unknowns,
               const Control& control);

    /// False if some part shows that the matrix is indefinite.
    bool isDefinite() const { return half_.hasPositiveDiagonal() && hats_->multigrid.isDefinite(); }
    std::optional<Iterate> solve(Vector b, const Goal& goal, const Control& control) const;

private:
    double damping_;
    HalfMatrix half_;
    std::unique_ptr<Transfer> toHats_;
    std::optional<HatLevel> hats_;
    Vector excess_;          ///< E
    SparseMatrix swept_;     ///< G
    SparseMatrix sweptBack_; ///< G'
};

} // namespace ifelab
