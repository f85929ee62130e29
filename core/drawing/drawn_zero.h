#pragma once

#include "core/drawing/drawn_distance.h"

namespace ifelab {

/// A function without creases that is zero on the boundary of a drawn region, and elsewhere resembles the distance.
///
/// It is Shepard's mean of a spline through coarse samples of the distance, with weight 1, and of the signed distances
/// s from the nearby sides, with weights that grow like 1 / s^2. A side's weight ends short of its centres of
/// curvature, and on its normals at the corners. The whole is then made to vanish to fourth order at each corner.
std::shared_ptr<const PlaneFunction> smoothZeroOf(const DrawnDistance& distance, const Box& rectangle);

} // namespace ifelab
