#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// A Neumann or Robin wall's is that of its condition. A Dirichlet wall's is what the weak form leaves there, so that
/// they add up to the sources. The interface's is what the minus side's balance leaves. A flow that rounding would
/// swamp is found by dual_flow.h, and an infinite one is NaN.
Outflow outflowOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
