#pragma once

// Solves a scene as accurately as it asks: on a mesh that is refined to its tolerance, and with steps to match.

#include "core/solution/evolution.h"
#include "core/solution/refiner.h"

namespace ifelab {

/// Solves a scene and estimates the error. For a scene with time, returns the solution at the end.
Solution solve(const Scene& scene, const Control& control = {}, const OnMesh& onMesh = {});

/// Does the same from the solution of a steady scene on its first mesh. Given `last`, it ends with that mesh, counted
/// from 0, and throws if there is none such.
Solution refine(Solution first, const Control& control = {}, const OnMesh& onMesh = {}, std::optional<int> last = {});

/// Solves a scene with time, up to the moment `last` or else at its end. One mesh serves the whole run, which is
/// repeated on finer meshes and with shorter steps until the estimate at that moment meets the tolerance. For t = 0,
/// the end decides.
Evolution solveInTime(const Scene& scene, std::optional<int> last, const Control& control = {},
                      const OnMesh& onMesh = {});

/// Whether a scene with time leaves its mesh or its steps to be found.
bool needsTrialRuns(const Scene& scene);
/// Returns the mesh and the steps that solveInTime would choose.
RunPlan planFor(const Scene& scene, std::optional<int> last, const Control& control);

} // namespace ifelab
