#pragma once

// The function that formulas call psi, for a drawing with corners: it has no creases, is zero on the boundary, and
// elsewhere resembles the signed distance.
//
// It is a weighted mean in the manner of Shepard. A spline through coarse samples of the distance has the weight 1, and
// the signed distance s from each nearby smooth side of the boundary has a weight that grows like 1 / s^2. A side's
// weight falls to zero before its centres of curvature, and on its normals at the corners, where s stops being smooth.
// The mean is then multiplied by a factor that vanishes to fourth order at each corner.

#include "core/drawing/boundary.h"
#include "core/formula/plane_function.h"

namespace ifelab {

std::shared_ptr<const PlaneFunction> smoothZeroOf(const PlaneFunction& distance, const std::vector<BoundaryEdge>& edges,
                                                  const std::vector<BoundaryCorner>& corners, const Box& rectangle);

} // namespace ifelab
