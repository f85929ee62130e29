#pragma once

// Solve, estimate, mark and bisect, until the tolerance is met.

#include "core/solution/solution.h"

namespace ifelab {

/// Is called with each solution of a refinement.
using OnMesh = std::function<void(const Solution& solution)>;

/// What a refinement aims at, and how it solves.
struct RefinementPlan {
    double tolerance = 0;
    /// The part of the tolerance that the mesh may take.
    double shareOfMesh = 1;
    int mostUnknowns = 0;
    /// Whether to bisect several times between two solves. That spares solves, and gives slightly more unknowns.
    bool leaps = false;
    /// Gives the solution on a finer mesh, with its estimate.
    std::function<Solution(const Solution& earlier, const std::shared_ptr<const Mesh>& finer)> solveOn;
    /// The number of a mesh to end with in any case, counted from 0.
    std::optional<int> last{};
};

/// Replaces a solution that has its estimate by that on the last mesh, and returns the number of this mesh. If the
/// tolerance is not met, the last of its warnings says why.
int refineUntil(Solution& solution, const RefinementPlan& plan, const Control& control, const OnMesh& onMesh);

/// `reason` says what stood in the way, as a sentence without its full stop.
Notice toleranceNotMet(const std::string& reason, double relative, double tolerance, const std::string& advice,
                       std::vector<Remedy> remedies);

} // namespace ifelab
