#pragma once

#include "core/algebra/stencils.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Over the free unknowns.
struct LinearSystem {
    StencilMatrix matrix;
    Vector rightHandSide;
    /// Minus the matrix times the function 1, without the rounding of its stiff entries: for each row, the sum of those
    /// in the columns that have Dirichlet values, less what the masses and the Robin walls give. Empty unless the
    /// problem has a stiff side.
    Vector wallCoupling;
};

/// The result is the same to the last bit on any number of threads.
LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control = {});

/// Its right-hand side alone, for a matrix that is kept.
Vector assembleLoad(const Problem& problem, const Discretisation& discretisation, const Control& control = {});

} // namespace ifelab
