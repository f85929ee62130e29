#pragma once

#include "core/geometry/quadrature.h"

namespace ifelab {

/// The two pieces of a tetrahedron together should integrate quadratics exactly, so that an interface between equal
/// sides changes nothing. The weights miss that by the error of their rule, which this makes good by a factor that is
/// itself a quadratic. False if that would not be near 1.
bool balanceWeights(const Simplex& tetrahedron, PerSide<Rule>& pieces);

} // namespace ifelab
