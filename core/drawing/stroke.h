#pragma once

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// A curve with few handles that keeps within about `tolerance` of a sampled line, with its sharp turns as corners and
/// its straight runs straight.
Curve fitStroke(const std::vector<Point>& stroke, bool closed, double tolerance);

/// The same for a line drawn by hand, which is closed if it ends near its start. `pixel` is the pointer's least step.
Curve fitSketch(std::vector<Point> stroke, double pixel);

} // namespace ifelab
