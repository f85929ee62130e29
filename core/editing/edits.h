#pragma once

// Changes to a scene that touch several of its keys at once.

#include "core/base/types.h"
#include "core/scene/scene.h"
#include "core/scene/unused.h"

namespace ifelab {

/// Sets the exact solution to psi cos(...) / beta. Neither it nor its flux jumps, even if the interface is edited.
Scene withExactSolution(Scene scene);

/// Removes the exact solution. If that leaves no boundary value, the value is set to x so that u is not simply zero.
Scene withoutExactSolution(Scene scene);

/// Makes the scene depend on time. A parameter named t becomes the time, and the end of its slider becomes the end of
/// the run.
Scene withTime(Scene scene);
/// Makes the scene steady. If a formula uses t, that becomes a parameter which ranges over the run, so nothing is lost.
Scene withoutTime(Scene scene);

/// Sets a wall's kind, and removes the formulas that this kind has no use for.
Scene withWallKind(Scene scene, int wall, WallKind kind);

/// The box gains or loses its third axis. In 2D, z becomes a parameter that ranges over that axis, so nothing is lost.
Scene withDimension(Scene scene, int dimension);

/// Removes a parameter, and writes its value in its place in each formula.
Scene withoutParameter(Scene scene, const std::string& name);

} // namespace ifelab
