#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// Finds how much heat leaves through each wall, and through the interface from the minus side.
///
/// The flow through a Neumann or Robin wall comes from its condition. That through a Dirichlet wall is the residual of
/// the weak form there, so that all the flows add up to the sources. That through the interface is what closes the
/// balance of the minus side. A flow that rounding would swamp is found by dual_flow.h, and an infinite one is NaN.
Outflow outflowOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
