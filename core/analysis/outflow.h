#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// Finds how much heat leaves through each wall, and how much leaves the minus side and each region for the other
/// materials.
///
/// The flow through a Neumann or Robin wall comes from its condition. That through a Dirichlet wall is the residual of
/// the weak form there, so that all the flows add up to the sources. That out of a material is what closes its balance,
/// and that out of a void is what its surface gives the body. A flow that rounding would swamp is found by dual_flow.h,
/// and an infinite one is NaN.
Outflow outflowOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
