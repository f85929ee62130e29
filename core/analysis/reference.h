#pragma once

#include "core/solution/refinement.h"

namespace ifelab {

/// What a solution is compared with. It gives a row for each point of a side, with the value and then the gradient.
struct ReferenceSolution {
    std::function<Matrix(Side side, Points points)> jets;
    /// The same, but a row may be undefined: a gradient at a vertex can be, where the solution is still fine.
    std::function<Matrix(Side side, Points points)> uncheckedJets;
    /// The values alone, also unchecked.
    std::function<Vector(Side side, Points points)> values;
    std::string label;

    explicit operator bool() const { return static_cast<bool>(jets); }
};

/// Empty if the problem has no exact solution.
ReferenceSolution exactSolutionOf(const std::shared_ptr<const Problem>& problem);
ReferenceSolution finerSolutionOf(const std::shared_ptr<const Solution>& reference);

/// A finer and more accurate discretisation of the same problem, to stand in for an exact solution.
/// With `keepsSteps` it has the same error in time, so that the difference shows the one in space alone.
Scene referenceScene(const Scene& scene, bool keepsSteps = false);

/// Solves the referenceScene of a scene that has no exact solution. For any other it returns an empty reference.
ReferenceSolution referenceFor(const Scene& scene, const Control& control, bool keepsSteps = false);

} // namespace ifelab
