#pragma once

// The assembler. It sums the blocks of a weak form to A u = b, and applies the space's constraints u = R x + g.

#include "core/algebra/stencils.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// R' A R x = R' (b - A g)
struct LinearSystem {
    StencilMatrix matrix;
    Vector rightHandSide;
    /// Minus the product of the matrix with the function 1, found without the rounding of its stiff entries. In each
    /// row it is the sum of A's entries in the fixed columns, less what the masses and the Robin walls make of 1. It is
    /// empty unless the problem has a stiff side.
    Vector wallCoupling;
};

/// The result is the same to the last bit on any number of threads.
LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control = {});

/// Assembles the right-hand side alone, for a matrix that is kept.
Vector assembleLoad(const Problem& problem, const Discretisation& discretisation, const Control& control = {});

} // namespace ifelab
