#pragma once

// Changes to the interface of a scene.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The level set replaces any drawn curves. Here and below, an example's title and description go with its interface.
Scene withLevelSet(Scene scene, const std::string& levelSet);

/// The curve replaces a typed level set, and joins any drawn curves.
Scene withCurve(Scene scene, const Curve& curve);

/// The curves replace the whole interface.
Scene withCurves(Scene scene, std::vector<Curve> curves);

bool isCorner(const Curve& curve, int point);
/// Of the span from this point to the next.
bool isStraight(const Curve& curve, int point);
Curve withCorner(Curve curve, int point, bool sharp);
/// A point on a straight span is a corner, so that the span stays straight.
Curve withPointAfter(Curve curve, int point, const std::array<double, 2>& place);
Curve withoutPoint(Curve curve, int point);

/// With its sides along x and y.
Curve rectangleCurve(const Point& corner, const Point& opposite);

/// An ellipse with its axes along x and y.
Curve ellipseCurve(const Point& centre, double radiusX, double radiusY);

} // namespace ifelab
