#pragma once

#include "core/base/stencils.h"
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
    void backwards(const Vector& b, Vector& x, const Control& control) const;

private:
    /// Patches that lie together, and are done in turn.
    struct Cluster {
        Lists patches;
        /// Of the blocks, scaled to a unit diagonal. Single precision halves what a sweep reads, and changes the
        /// energies only by its rounding times the root of their condition number.
        std::vector<float> factors;
        std::vector<std::size_t> factorStarts{0};
    };

    bool factorise(Cluster& cluster, const Control& control) const;
    void colour(const Control& control);
    void sweep(bool forwards, const Vector& b, Vector& x, const Control& control) const;
    void relax(const Cluster& cluster, Id patch, const Vector& b, Vector& x) const;

    RowFinder rows_;
    std::vector<Cluster> clusters_;
    Lists colours_;                     ///< clusters of one colour are not coupled
    std::vector<Id> touched_;           ///< the rows whose residuals a sweep changes
    std::vector<std::uint8_t> repeats_; ///< whether a row has the columns of the one before
    Vector scales_;
    bool definite_ = true;
};

} // namespace ifelab
