#pragma once

// Changes to a scene that touch several of its keys at once.

#include "core/base/types.h"
#include "core/scene/scene.h"
#include "core/scene/unused.h"

namespace ifelab {

/// With an exact solution that has no jumps across whatever interface the scene has, now or after it is moved.
Scene withExactSolution(Scene scene);

/// Given by data instead. If it has none, it gets a slope on the boundary, so that there is something to see.
Scene withoutExactSolution(Scene scene);

/// With [time]. A parameter t gives way to the time, and its slider's range becomes the span. A tolerance is
/// dropped, since the mesh is not refined in time.
Scene withTime(Scene scene);
/// Steady. If a formula uses t, that becomes a parameter which ranges over the span, so nothing is lost.
Scene withoutTime(Scene scene);

/// Without the data that a wall of that kind has no use for.
Scene withWallKind(Scene scene, int wall, WallKind kind);

/// The box gains or loses its third axis. In 2D, z becomes a parameter that ranges over that axis, so nothing is lost.
Scene withDimension(Scene scene, int dimension);

/// The scene without a parameter, whose value stands in each formula in its place.
Scene withoutParameter(Scene scene, const std::string& name);

} // namespace ifelab
