#pragma once

// An island is a connected part of the body with no Dirichlet wall or surface, no transfer, no reaction and no time. It
// may be the whole box. There u is free to within a constant, and has a solution only if all that the sources make
// leaves again.

#include "core/solution/model.h"

namespace ifelab {

/// Finds the islands, and gives each a spring that makes the matrix definite. Under a balanced load it stays slack.
void holdIslands(const Problem& problem, Discretisation& discretisation, const Control& control);

/// Throws unless the data of each island balance, and takes off the load what quadrature leaves of their sum.
void balanceLoad(const Model& model, Discretisation& discretisation, Vector& rightHandSide, const Control& control);

/// Adds the constant that gives each island a mean of zero, or the exact solution's.
void settleLevels(const Model& model, Discretisation& discretisation, Vector& values, const Control& control);

} // namespace ifelab
