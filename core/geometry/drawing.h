#pragma once

// Turns drawn curves into a level set that is smooth over the whole box.
//
// A signed distance has creases, which would spoil high orders. So we fit a polyharmonic (r^5) interpolant that is
// zero along the curves, and equals the signed distance just beside them and on a sparse grid far from them. That is
// resampled onto a quintic spline. The result is checked against the curves, and refined until it agrees with them.

#include "core/formula/spline.h"
#include "core/scene/scene.h"

#include <memory>

namespace ifelab {

/// A place where the level set may not be what was meant.
struct DrawingFault {
    Point at;
    std::string reason;
};

struct DrawnLevelSet {
    std::shared_ptr<const Spline> spline;
    std::vector<DrawingFault> drawingFaults;
};

/// Minus is inside a closed curve and on the left of an open one. Each further curve that is crossed swaps the side.
DrawnLevelSet levelSetOfDrawing(const std::vector<Curve>& curves, const Box& rectangle);

} // namespace ifelab
