#pragma once

// The nonconforming immersed element (Kwak and Wee, arXiv:0911.4772).
//
// A shape function is linear on each side of the chord, continuous across it together with its flux, and has the mean
// 1 on one edge and 0 on the others. That determines it on any triangle, obtuse ones too. Dirichlet values are means as
// well. The orders are 2 in L2 and 1 in H1.
//
// The paper has no terms on the cut edges. Without them the method fails the patch test, so we add ppife-free's.

#include "core/methods/method.h"

namespace ifelab {

Method crouzeixRaviartMethod();

} // namespace ifelab
