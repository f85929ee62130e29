#pragma once

// Solve, estimate, mark and bisect, until the tolerance is met.
//
// The cells with the largest estimates are marked, until they hold half of its square (Dörfler, SIAM J. Numer. Anal.
// 33, 1996). The error then falls like N^(-p/d) in the number of unknowns, also at a corner.

#include "core/solution/estimate.h"

namespace ifelab {

/// Hears of each solution of a refinement, with the mesh that makeModel would take to give it again.
using OnMesh = std::function<void(const Solution& solution, const std::shared_ptr<const Mesh>& mesh)>;

/// All that a scene asks for: with the estimate, and on a mesh that is refined to its tolerance, if it has one. With
/// time, the solution at the end.
Solution solve(const Scene& scene, const Control& control = {}, const OnMesh& onMesh = {});
/// The same from the solution on the scene's first mesh. Given `last`, it ends with that mesh, counted from 0, and
/// throws if there is none such.
Solution refine(Solution first, const Control& control = {}, const OnMesh& onMesh = {}, std::optional<int> last = {});

} // namespace ifelab
