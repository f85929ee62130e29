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
};

/// Sets its second argument to an approximation of A^-1 times its first.
using Preconditioner = std::function<void(const Vector&, Vector&)>;

/// A symmetric matrix with a preconditioner.
class Iteration {
public:
    virtual ~Iteration() = default;

    /// False if the setup has shown that the matrix is not positive definite.
    virtual bool isDefinite() const = 0;
    /// Returns nothing if conjugate gradients fail. Several threads may solve at once.
    virtual std::optional<Iterate> solve(const Vector& b, const StoppingRule& rule, const Control& control) const = 0;
};

/// `multiply(x, y)` sets y to A x and returns x' A x. Returns nothing if A or the preconditioner proves indefinite, or
/// if the iterations run out.
std::optional<Iterate> conjugateGradients(const std::function<double(const Vector&, Vector&)>& multiply,
                                          const Vector& b, const Preconditioner& precondition, const StoppingRule& rule,
                                          const Control& control);

} // namespace ifelab
