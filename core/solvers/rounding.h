#pragma once

// What rounding does to a system of high contrast.

#include "core/assembly/assemble.h"

namespace ifelab {

/// The residual b - A x, without the rounding that hides the level of a stiff inclusion.
///
/// With the columns of the walls, the rows of A take constants to zero, but only to within the rounding of their stiff
/// entries. That is far more than the soft flux which sets an inclusion's level. So in each inclusion's rows its mean
/// level is taken off x first.
class LevelledResidual {
public:
    LevelledResidual(const Problem& problem, const Discretisation& discretisation);

    bool hasInclusions() const { return inclusions_.count() > 0; }
    /// `matrix` is the system's, written out.
    Vector operator()(const SparseMatrix& matrix, const LinearSystem& system, const Vector& x) const;

private:
    const Space& space_;
    Lists inclusions_; ///< the rows of each
};

/// About how far the rounding of the matrix's entries can move a solution of size 1, at the nodes. A residual cannot
/// show this, since the rounded system is solved well. Zero, without a solve, if the entries are too alike for it to
/// matter. With `firsts`, the rows are the heads of a StencilMatrix.
double sensitivityToRounding(const SparseMatrix& rows, std::span<const Id> firsts, const Space& space,
                             const std::function<std::optional<Vector>(const Vector&)>& solve);

} // namespace ifelab
