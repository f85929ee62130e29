#pragma once

// The function psi for a drawing with corners. The level set phi is the signed distance, which has kinks. Psi is also
// zero on the boundary and resembles phi, but is smooth, so that formulas can build exact solutions from it.
//
// Psi is a weighted mean in the manner of Shepard. A spline through coarse samples of the distance has the weight 1,
// and the signed distance s from each nearby arc (the boundary from one corner to the next) has a weight like 1 / s^2.
// An arc's weight falls to zero before its centres of curvature, and on its normals at the corners, where s stops being
// smooth. The mean is then multiplied by a factor that vanishes to fourth order at each corner.

#include "core/drawing/boundary.h"
#include "core/formula/plane_function.h"

namespace ifelab {

std::shared_ptr<const PlaneFunction> smoothZeroOf(const PlaneFunction& distance, const std::vector<BoundaryEdge>& edges,
                                                  const std::vector<BoundaryCorner>& corners, const Box& rectangle);

} // namespace ifelab
