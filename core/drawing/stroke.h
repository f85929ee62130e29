#pragma once

// Simplifies a densely sampled line, from the pointer or from a traced picture, into a curve that is easy to edit.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// A curve with few points that keeps within about `tolerance` of the stroke. Sharp turns become corners, and straight
/// parts stay straight.
Curve fitStroke(const std::vector<Point>& stroke, bool closed, double tolerance);

/// Fits a line that was drawn by hand. The curve is closed if it ends near its start. `pixel` is the pointer's least
/// step.
Curve fitSketch(std::vector<Point> stroke, double pixel);

} // namespace ifelab
