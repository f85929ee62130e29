#pragma once

// The bilinear immersed element on squares, partially penalised (Lin, Lin and Zhang, 2015).
//
// A shape function is bilinear on each side of the chord, and 1 at one vertex and 0 at the others. Its two pieces have
// the same xy term, so they can meet along the whole chord; their fluxes meet at its middle. The orders are 2 in L2 and
// 1 in H1.
//
// We depart from the paper in the form, which is ppife-free's and has no penalty to tune. A square whose vertices
// alternate in sign has no one chord. It keeps the standard functions, and is marked.

#include "core/methods/method.h"

namespace ifelab {

Method bilinearMethod();

} // namespace ifelab
