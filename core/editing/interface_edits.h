#pragma once

// Changes to the interface of a scene.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The level set replaces any drawn curves. These three functions also clear a title and a description that came with a
/// built-in example, since those describe the old interface.
Scene withLevelSet(Scene scene, const std::string& levelSet);

/// The curve replaces a typed level set, and joins any drawn curves.
Scene withCurve(Scene scene, const Curve& curve);

/// The curves replace the whole interface.
Scene withCurves(Scene scene, std::vector<Curve> curves);

bool isCorner(const Curve& curve, int point);
/// Whether the span from this point to the next is straight.
bool isStraight(const Curve& curve, int point);
Curve withCorner(Curve curve, int point, bool sharp);
/// Inserts a point. On a straight span the new point is a corner, so that the span stays straight.
Curve withPointAfter(Curve curve, int point, const std::array<double, 2>& place);
Curve withoutPoint(Curve curve, int point);

/// A rectangle with its sides along x and y.
Curve rectangleCurve(const Point& corner, const Point& opposite);

/// An ellipse with its axes along x and y.
Curve ellipseCurve(const Point& centre, double radiusX, double radiusY);

} // namespace ifelab
