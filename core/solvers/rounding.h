#pragma once

// What rounding does to a system of high contrast.

#include "core/algebra/stencils.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The residual b - A x, without the rounding that hides the level of a stiff inclusion.
///
/// With the columns of the walls, the rows of A take constants to zero, but only to within the rounding of their stiff
/// entries. That is far more than the soft flux which sets an inclusion's level. So in each inclusion's rows its mean
/// level is taken off x first, and put back by what the rows would make of it without rounding.
class LevelledResidual {
public:
    /// `wallCoupling` is minus the exact product of A with the function 1.
    LevelledResidual(const Problem& problem, const Discretisation& discretisation, Vector wallCoupling,
                     const Control& control);

    bool hasInclusions() const { return inclusions_.count() > 0; }
    Vector operator()(const StencilMatrix& matrix, const Vector& b, const Vector& x) const;

private:
    Lists inclusions_; ///< the rows of each
    Lists gauges_;     ///< those of them whose mean is its level
    Vector one_;
    Vector wallCoupling_;
};

/// About how far the rounding of the matrix's entries can move a solution of size 1, at the nodes. A residual cannot
/// show this, since the rounded system is solved well. Zero, without a solve, if the entries are too alike for it to
/// matter. `one` is as in Space.
double sensitivityToRounding(const StencilMatrix& matrix, std::span<const Dof> dofs, const Vector& one,
                             const std::function<std::optional<Vector>(const Vector&)>& solve);

} // namespace ifelab
