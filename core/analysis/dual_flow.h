#pragma once

// Flows that the balance of the discrete equations would lose in rounding.

#include "core/solution/solution.h"

namespace ifelab {

/// The outflow through a Dirichlet or Robin wall whose values are about `level`.
///
/// Beside a good conductor or under a large offset, the terms of size beta u in a wall's equations cancel to all their
/// digits. So the equation is tested with the solution w that is 1 on this wall and has no other data. The gradients
/// and jumps of u and w are evaluated first and then multiplied, which leaves only the product of their roundings. It
/// takes a solve for w, and one for u - level.
double outflowByDuality(const Solution& solution, int wall, double level, const Control& control);

/// What leaves the minus side, by the flux on the interface itself.
double outflowByTraces(const Solution& solution, Side side);

} // namespace ifelab
