#pragma once

#include "core/analysis/reference.h"

namespace ifelab {

struct Errors {
    ErrorNorms norms;
    std::vector<float> perCell; ///< in L2
};

/// Takes u, the piece of u_h and beta by the true side of the interface.
Errors measureErrors(const Solution& solution, const ReferenceSolution& reference, const Control& control = {});

/// Keeps a record of a refinement in `steps`.
OnMesh recordingIn(std::vector<RefinementStep>& steps, const Control& control = {});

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
