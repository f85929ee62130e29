#pragma once

// Turns smooth drawn curves into a level set that is smooth over the whole box.
//
// A signed distance has creases, which would spoil high orders. So we fit a polyharmonic (r^5) interpolant that is
// zero along the curves, and equals the signed distance just beside them and on a sparse grid far from them. That is
// resampled onto a quintic spline. The result is checked against the curves, and refined until it agrees with them.

#include "core/drawing/drawn_distance.h"

namespace ifelab {

/// `distance` is the signed distance from the same curves. Appends to `faults` any place where the fit misses them.
std::shared_ptr<const PlaneFunction> fitLevelSet(const std::vector<Curve>& curves, const DrawnDistance& distance,
                                                 const Box& rectangle, std::vector<DrawingFault>& faults);

} // namespace ifelab
