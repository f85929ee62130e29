#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// Returns a squared term of the estimate, which is zero unless a free piece is over ten widths long. The other terms
/// weigh a thin piece's residuals by its width, and so miss an error that varies only along it, as in a strut between
/// two voids.
///
/// The residual of the equation, less the jumps of the flux on the piece's long facets, is projected onto the
/// polynomials of degree p - 1 along the piece. The square of that is divided by the stiffness of the piece along
/// itself, plus that of its neighbours. `residuals` are those of the equation at the piece's points, times their
/// weights.
double imbalanceAlong(const Solution& solution, Id cell, int piece, Points points, const Vector& residuals);

} // namespace ifelab
