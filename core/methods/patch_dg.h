#pragma once

// Discontinuous Galerkin by patch reconstruction (Li and Yang, 2020): one unknown a cell, at any degree.
//
// The polynomial of an uncut cell is the least-squares fit to the values at the barycentres of a patch of cells on its
// side. Each piece of a cut cell borrows the polynomial of an uncut host, which keeps small pieces stable. Symmetric
// interior penalties join all faces and the interface. The orders are p + 1 in L2 and p in H1.
//
// We depart from the paper in three ways. Patches take the nearest barycentres rather than whole layers. A cut cell's
// unknown is tied to its host's polynomial, without which coarse meshes can be singular. Penalties scale with beta.

#include "core/methods/method.h"

namespace ifelab {

Method patchDgMethod();

} // namespace ifelab
