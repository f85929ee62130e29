#pragma once

// Moment fitting: a small correction of quadrature weights, so that they integrate some polynomials exactly.

#include "core/geometry/quadrature.h"

namespace ifelab {

/// The two pieces of a tetrahedron together should integrate quadratics exactly, so that an interface between equal
/// materials changes nothing. This multiplies the weights by the quadratic function that achieves it. Returns false,
/// and leaves the weights alone, if that function would not be near 1.
bool fitQuadraticMoments(const Simplex& tetrahedron, PerSide<Rule>& pieces);

} // namespace ifelab
