#pragma once

#include "core/base/types.h"
#include "core/runtime/parallel.h"

#include <optional>

namespace ifelab {

struct Iterate {
    Vector x;
    int iterations = 0;
    double energy = 0; ///< of the solution, roughly
};

/// Sets its second argument to an approximate solution for the right-hand side in its first.
using Preconditioner = std::function<void(const Vector&, Vector&)>;

/// Sets its second argument to the matrix times its first, and returns the product of the two.
using Product = std::function<double(const Vector&, Vector&)>;

struct Goal {
    /// Of the preconditioned residual, which measures the error in energy, to its first value.
    double tolerance = 0;
    int mostIterations = 0;
    /// If the unknown is a correction: the energy of what it corrects. The tolerance is a part of that, if it is
    /// larger.
    double energy = 0;
};

/// Gives nothing if the matrix or the preconditioner proves indefinite, or if the goal is not met.
std::optional<Iterate> conjugateGradients(const Product& multiply, const Vector& b, const Preconditioner& precondition,
                                          const Goal& goal, const Control& control);

} // namespace ifelab
