#pragma once

// Turns drawn curves into a level set.

#include "core/drawing/drawing_fault.h"
#include "core/formula/plane_function.h"
#include "core/scene/scene.h"

namespace ifelab {

struct DrawnLevelSet {
    std::shared_ptr<const PlaneFunction> function;
    std::vector<DrawingFault> drawingFaults;
};

/// Minus is inside a closed curve and on the left of an open one. Curves that overlap make their union, and one that
/// lies wholly within another is a hole.
///
/// A few smooth curves that do not overlap get a fitted level set that is smooth all over the box (drawn_fit.h). Such
/// a fit cannot have corners or thin layers, and its cost is cubic in the number of points, so any other drawing gets
/// its signed distance (drawn_distance.h).
DrawnLevelSet levelSetOfDrawing(const std::vector<Curve>& curves, const Box& rectangle);

} // namespace ifelab
