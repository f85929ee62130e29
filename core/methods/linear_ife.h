#pragma once

// The linear immersed element, and three forms on it.
//
// In a cut cell the interface is replaced by a chord, or in 3D a plane. A shape function is linear on each side of it,
// is continuous across it together with its flux, and is 1 at one vertex and 0 at the others. Jump data go into a known
// function of the same kind that vanishes at the vertices. The stiffness uses the flat pieces, and the load the true
// ones.
//
// - ife (Li, Lin, Lin and Rogers, 2004) is plain Galerkin. It ignores the jumps across cut edges, and is inconsistent.
// - ppife adds flux and penalty terms on the cut edges: (34) of Adjerid, Guo and Lin (2017), with its first edge term
// negated.
// - ppife-free (Ji, Wang, Chen and Li) replaces the penalty by the energy of the jump's lifting.
//
// The penalised forms have orders 2 in L2 and 1 in H1.

#include "core/methods/method.h"

namespace ifelab {

Method ifeMethod();
Method ppifeMethod();
Method parameterFreeMethod();

} // namespace ifelab
