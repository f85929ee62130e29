#pragma once

#include "core/base/parallel.h"
#include "core/base/stencils.h"

#include <optional>

namespace ifelab {

struct Iterate {
    Vector x;
    int iterations = 0;
};

/// Sets its second argument to an approximate solution for the right-hand side in its first.
using Preconditioner = std::function<void(const Vector&, Vector&)>;

/// Iterates until the preconditioned residual, which measures the error in energy, has fallen by `tolerance`. Gives
/// nothing if the matrix or the preconditioner proves indefinite, or if that takes over `mostIterations`.
std::optional<Iterate> conjugateGradients(const StencilMatrix& matrix, const Vector& b,
                                          const Preconditioner& precondition, double tolerance, int mostIterations,
                                          const Control& control);

} // namespace ifelab
