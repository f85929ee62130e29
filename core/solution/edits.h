#pragma once

// Changes to a scene that touch several of its keys at once.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// With an exact solution that has no jumps across whatever interface the scene has, now or after it is moved.
Scene withExactSolution(Scene scene);

/// Given by data instead. If it has none, it gets a slope on the boundary, so that there is something to see.
Scene withoutExactSolution(Scene scene);

/// Without the data that an exact solution overrides.
Scene withoutUnusedData(Scene scene);

/// The box gains or loses its third axis. In 2D, z becomes a parameter that ranges over that axis, so nothing is lost.
Scene withDimension(Scene scene, int dimension);

/// The level set replaces any drawn curves. Here and below, an example's title and description go with its interface.
Scene withLevelSet(Scene scene, const std::string& levelSet);

/// The curve replaces a typed level set, and any drawn curves that it crosses.
Scene withCurve(Scene scene, const Curve& curve);

/// An ellipse with its axes along x and y.
Curve ellipseCurve(const Point& centre, double radiusX, double radiusY);

/// The scene without a parameter, whose value stands in each formula in its place.
Scene withoutParameter(Scene scene, const std::string& name);

} // namespace ifelab
