#pragma once

#include "core/analysis/reference.h"

namespace ifelab {

struct Errors {
    ErrorNorms norms;
    std::vector<float> perCell; ///< in L2
};

/// Each point is on its true side of the interface, which chooses the formula of u, the piece of u_h and the material.
Errors measureErrors(const Solution& solution, const ReferenceSolution& reference, const Control& control = {});

/// Keeps a record of a refinement in `steps`.
OnMesh recordingIn(std::vector<RefinementStep>& steps, const Control& control = {});

/// The names of the norms in JSON, in tables and in published.tsv.
const std::vector<std::string>& normNames();
double normNamed(const ErrorNorms& norms, const std::string& name);

/// The areas or volumes of the materials, and the length or area on which minus meets plus, by the quadrature of the
/// errors.
struct Measures {
    std::vector<double> sides;
    double interface = 0;
};
Measures measuresOf(const CutMesh& geometry);

} // namespace ifelab
