#pragma once

// Standard linear elements on a mesh that is split to fit the interface: what immersed elements spare us.
//
// Each edge whose ends differ in sign gets a vertex at its true crossing, and each quadrilateral that this leaves is
// split by the diagonal that gives the smaller largest angle. Beta goes by the side of the chord, f by the true side,
// and the flux jump acts on the chord. The orders are 2 in L2 and 1 in H1. The mesh and the unknowns change whenever
// the interface moves, and the smallest angle has no lower bound.

#include "core/methods/method.h"

namespace ifelab {

Method fittedMethod();

} // namespace ifelab
