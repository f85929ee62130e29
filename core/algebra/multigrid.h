#pragma once

// Conjugate gradients for a symmetric positive definite matrix, preconditioned by one multigrid V-cycle.
//
// The matrix of each coarser level is the Galerkin product P' A P with the level's Transfer. On the way down, a level
// takes a Gauss-Seidel sweep and then its own Smoother, if it has one. On the way up it takes their adjoints in the
// opposite order, so the cycle is symmetric. The caller chooses the transfers and the smoothers.

#include "core/algebra/conjugate_gradients.h"
#include "core/algebra/factorisation.h"
#include "core/algebra/half_matrix.h"
#include "core/algebra/transfer.h"

namespace ifelab {

/// A step that improves an approximate solution x of A x = b.
class Smoother {
public:
    virtual ~Smoother() = default;

    /// False if the setup has shown that A is not positive definite. The smoother is then unusable.
    virtual bool isDefinite() const = 0;
    /// `residual` must be b - A x, and is kept so.
    virtual void presmooth(const Vector& b, Vector& x, Vector& residual, const Control& control) const = 0;
    /// The adjoint step. `work` is scratch memory of the size of x.
    virtual void postsmooth(const Vector& b, Vector& x, Vector& work, const Control& control) const = 0;
};

/// A smoother that solves exactly for some unknowns, given in ascending order, while the others are held. `placeOf` and
/// `hint` serve to order the factorisation, as in `dissect`.
std::unique_ptr<Smoother> exactSolveOn(std::vector<Id> unknowns, const StencilMatrix& matrix,
                                       const std::function<Point(Id)>& placeOf, const DissectionHint& hint,
                                       const Control& control);

class Multigrid : public Iteration {
public:
    /// Makes the smoother of the level at some depth, or returns null. The finest level has depth 0, and only its
    /// matrix outlives the call. The coarsest level's smoother must solve for all its unknowns.
    using SmootherOf = std::function<std::unique_ptr<Smoother>(Id depth, const StencilMatrix& matrix)>;

    Multigrid(const StencilMatrix& matrix, Transfers transfers, const SmootherOf& smootherOf, const Control& control);

    bool isDefinite() const override;
    std::optional<Iterate> solve(const Vector& b, const StoppingRule& rule, const Control& control) const override;
    /// One V-cycle, for use by one thread. It refers to this object and to `control`.
    Preconditioner preconditioner(const Control& control) const;

private:
    struct Level {
        std::optional<HalfMatrix> matrix;
        std::unique_ptr<Smoother> smoother;
    };
    struct Work;

    void cycle(Id depth, std::vector<Work>& work, const Vector& b, Vector& x, const Control& control) const;

    Transfers transfers_; ///< from each level but the last to the next
    std::vector<Level> levels_;
};

} // namespace ifelab
