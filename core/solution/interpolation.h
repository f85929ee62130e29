#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// Interpolates the exact solution. Each node takes the value of its own side, and a cell without nodes takes the best
/// fit in L2.
Solution interpolate(Model model, const Control& control = {});

/// The state at t = 0. It is interpolated as the exact solution is, but each piece of a cut cell gets a fit of its own,
/// as the known function. So a state that jumps across the interface does not overshoot beside it.
Solution initialState(Model model, const Control& control = {});

} // namespace ifelab
