#pragma once

// With no Dirichlet wall, no transfer, no reaction and no time, u is free to within a constant. Then there is a
// solution only if all that the sources make leaves by the walls.

#include "core/solution/model.h"

namespace ifelab {

/// If the level is free, returns a spring that makes the matrix definite. Under a balanced load it stays slack.
std::vector<Form::Term> springsFor(const Problem& problem, const Discretisation& discretisation,
                                   const Control& control);

/// Throws unless the data balance, and takes off the load what quadrature leaves of their sum.
void balanceLoad(const Model& model, Discretisation& discretisation, Vector& rightHandSide, const Control& control);

/// Adds the constant that gives the solution a mean of zero, or the exact solution's.
void settleLevel(const Model& model, Discretisation& discretisation, Vector& values, const Control& control);

} // namespace ifelab
