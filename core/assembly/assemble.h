#pragma once

#include "core/base/stencils.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Over the free unknowns.
struct LinearSystem {
    StencilMatrix matrix;
    Vector rightHandSide;
    /// For each row, the sum of its entries in the columns that have Dirichlet values.
    Vector wallCoupling;
};

/// The result is the same to the last bit on any number of threads.
LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control = {});

} // namespace ifelab
