#pragma once

// Turns smooth drawn curves into a level set that is smooth over the whole box.
//
// A signed distance has creases, which would spoil high orders. So we fit a polyharmonic (r^5) interpolant that is
// zero along the curves, and equals the signed distance just beside them and on a sparse grid far from them. That is
// resampled onto a quintic spline. The result is checked against the curves, and refined until it agrees with them.

#include "core/drawing/drawing.h"

namespace ifelab {

/// Each curve that is crossed swaps the side. Every curve must have two different points.
DrawnLevelSet fitLevelSet(const std::vector<Curve>& curves, const Box& rectangle);

} // namespace ifelab
