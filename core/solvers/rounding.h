#pragma once

// What rounding does to a system of high contrast.

#include "core/algebra/stencils.h"
#include "core/solvers/system_facts.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Computes the residual b - A x without the rounding that would hide the level of a stiff inclusion, which is a
/// connected part of the stiff side that no Dirichlet wall holds.
///
/// A row of A, with its Dirichlet columns, takes constants to zero, but only to within the rounding of its stiff
/// entries. That error far exceeds the soft side's flux, which sets the inclusion's level. So in an inclusion's rows,
/// its mean level is subtracted from x first, and what the exact rows would make of that level is added afterwards.
class LevelledResidual {
public:
    /// `wallCoupling` must be minus the product of A with the function 1, as it would be without rounding. That is the
    /// sum of each row's Dirichlet columns, less what a term of order zero, such as a reaction, makes of 1.
    LevelledResidual(const Discretisation& discretisation, Id unknowns, const SystemFacts& facts, Vector wallCoupling,
                     const Control& control);

    bool hasInclusions() const { return inclusions_.count() > 0; }
    Vector operator()(const StencilMatrix& matrix, const Vector& b, const Vector& x) const;

private:
    Lists inclusions_; ///< the rows of each inclusion
    Lists gauges_;     ///< for each inclusion, the rows whose mean is taken as its level
    Vector one_;
    Vector wallCoupling_;
};

/// Estimates how far the rounding of the matrix's entries can move a solution of size 1, at the nodes. A residual
/// cannot show this, since the rounded system is solved well. Returns zero, without a solve, if the entries are too
/// alike in size for it to matter. `one` is as in Space.
double sensitivityToRounding(const StencilMatrix& matrix, std::span<const Dof> dofs, const Vector& one,
                             const std::function<std::optional<Vector>(const Vector&)>& solve);

} // namespace ifelab
