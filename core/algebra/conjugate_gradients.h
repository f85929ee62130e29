#pragma once

// Preconditioned conjugate gradients, for operators that are given as functions.

#include "core/base/types.h"
#include "core/runtime/parallel.h"

#include <optional>

namespace ifelab {

struct Iterate {
    Vector x;
    int iterations = 0;
    double energy = 0; ///< an estimate of x' A x, to which the tolerance was relative
};

/// The iteration ends when the preconditioned residual, which measures the error in the energy norm, has fallen to
/// `tolerance` times its first value.
struct StoppingRule {
    double tolerance = 0;
    /// When solving for a correction, the energy of the vector that is being corrected. The tolerance is relative to
    /// this, if it is the larger.
    double energy = 0;
    int mostIterations = 500;
};

/// `multiply(x, y)` sets y to A x and returns x' A x. `precondition(r, z)` sets z to an approximation of A^-1 r.
/// Returns nothing if either proves indefinite, or if the iterations run out.
std::optional<Iterate> conjugateGradients(const std::function<double(const Vector&, Vector&)>& multiply,
                                          const Vector& b,
                                          const std::function<void(const Vector&, Vector&)>& precondition,
                                          const StoppingRule& rule, const Control& control);

} // namespace ifelab
