#pragma once

#include "core/problem/problem.h"
#include "core/scene/scene.h"
#include "core/solvers/conjugate_gradients.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Conjugate gradients for one matrix, with the cycle that suits its space.
class Iteration {
public:
    /// Nothing if the space has no coarse levels, or the matrix proves indefinite. The matrix must outlive it.
    static std::optional<Iteration> of(const StencilMatrix& matrix, const Problem& problem,
                                       const Discretisation& discretisation, Diagonal diagonal, const Control& control);

    /// The tolerance and the energy are as in Goal.
    std::optional<Iterate> run(const Vector& b, double tolerance, double energy, const Control& control) const;

private:
    std::function<std::optional<Iterate>(const Vector&, const Goal&, const Control&)> solve_;
};

} // namespace ifelab
