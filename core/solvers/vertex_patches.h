#pragma once

#include "core/algebra/schedule.h"
#include "core/solvers/patch_solver.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Solves exactly on one small set of unknowns after another (multiplicative Schwarz), along the interface.
///
/// Each vertex of a cut cell has a patch: all the unknowns of the cut cells round it, and the nodes at which its hat is
/// positive. Penalties tie neighbouring cut cells so firmly that no sweep over single unknowns or cells can move them.
class VertexPatches {
public:
    /// The matrix must outlive this.
    VertexPatches(const StencilMatrix& matrix, const Discretisation& discretisation, const Control& control);

    /// False if the matrix is indefinite on a patch.
    bool areDefinite() const { return definite_; }
    /// Improves x, and keeps its residual up to date.
    void forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const;
    /// The adjoint sweep.
    void backwards(const Vector& b, Vector& x, Vector& work, const Control& control) const;

private:
    void schedule(const std::vector<std::vector<Id>>& rowsOfClusters, const Control& control);
    void writeResiduals(std::span<const Id> rows, const Vector& b, const Vector& x, Vector& residual,
                        const Control& control) const;
    /// Spoils the residual in the rows of the patches.
    void sweep(bool forwards, Vector& residual, Vector& x, const Control& control) const;

    RowFinder rows_;
    /// Patches that lie together, and are done in turn.
    std::vector<std::vector<PatchSolver>> clusters_;
    Schedule schedule_;
    std::vector<Id> band_;              ///< the rows of all the patches
    std::vector<Id> touched_;           ///< the rows whose residuals a sweep changes
    std::vector<std::uint8_t> repeats_; ///< whether a row has the columns of the one before
    Vector scales_;                     ///< to a unit diagonal, and zero outside the band
    bool definite_ = true;
};

} // namespace ifelab
