#pragma once

#include "core/solution/solution.h"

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
Scene referenceScene(const Scene& scene);

struct Errors {
    ErrorNorms norms;
    std::vector<float> perCell; ///< in L2
};

/// Takes u, the piece of u_h and beta by the true side of the interface.
Errors measureErrors(const Solution& solution, const ReferenceSolution& reference, const Control& control = {});

/// The names of the norms in JSON, in tables and in published.tsv.
const std::vector<std::string>& normNames();
double normNamed(const ErrorNorms& norms, const std::string& name);

/// By the same quadrature as the errors.
struct Measures {
    PerSide<double> sides{};
    double interface = 0;
};
Measures measuresOf(const CutMesh& geometry);

} // namespace ifelab
