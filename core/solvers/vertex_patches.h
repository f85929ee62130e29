#pragma once

// The smoother along the interface for spaces of high degree, and for those whose unknowns in cut cells are not values.
//
// Penalties tie neighbouring cut cells so firmly that no sweep over single unknowns or cells can move them. So each
// vertex of a cut cell has a patch, on which the smoother solves exactly. The patch holds all the unknowns of the cut
// cells round the vertex, and those nodes of the uncut cells at which the vertex's P1 basis function is positive.

#include "core/algebra/multigrid.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The matrix must outlive the smoother.
std::unique_ptr<Smoother> vertexPatchSmoother(const StencilMatrix& matrix, const Discretisation& discretisation,
                                              const Control& control);

} // namespace ifelab
