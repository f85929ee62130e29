#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// A Neumann or Robin wall's is that of its condition. A Dirichlet wall's is what the weak form leaves there, so that
/// they add up to the sources. The interface's is what the minus side's balance leaves. Only the cells at the walls are
/// read, and for one sum those of the minus side, if it has a source, a reaction or a capacity.
Outflow outflowOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
