#pragma once

#include "core/base/types.h"
#include "core/formula/plane_function.h"
#include "core/scene/scene.h"

namespace ifelab {

/// A place where the level set may not be what was meant.
struct DrawingFault {
    Point at;
    std::string reason;
};

struct DrawnLevelSet {
    std::shared_ptr<const PlaneFunction> function;
    std::vector<DrawingFault> drawingFaults;
};

/// Minus is inside a closed curve and on the left of an open one. Curves that overlap make their union, and one that
/// lies wholly within another is a hole.
///
/// A few smooth curves that keep apart get a fit that is smooth all over the box. No such function has corners, and the
/// fit's cost is cubic in the points, so any other drawing gets its signed distance.
DrawnLevelSet levelSetOfDrawing(const std::vector<Curve>& curves, const Box& rectangle);

} // namespace ifelab
