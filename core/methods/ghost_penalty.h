#pragma once

// A ghost penalty is the squared difference of two neighbours' polynomials over both cells. It keeps small pieces
// stable.

#include "core/methods/method.h"

namespace ifelab {

/// Adds a ghost penalty across the faces of some cut cells, for each material on both sides of the face, and sets
/// Nitsche's penalty to `penalty` times the squared degree and beta over h. The cells must have Lagrange functions: one
/// set, or one for each piece.
void stabiliseByGhosts(Discretisation& discretisation, const Setup& setup, const std::vector<Id>& cells,
                       double ghostPenalty, double penalty, const Control& control);

inline constexpr double usualGhostPenalty = 0.5;
/// Only the ghost penalty controls the flux of a sliver along whole edges. The matrix is definite there if the product
/// of the two penalties is about 40.
inline constexpr double usualPenaltyWithGhosts = 80;

} // namespace ifelab
