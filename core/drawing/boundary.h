#pragma once

// The boundary of a drawn region as linked pieces. DrawnDistance builds it.

#include "core/drawing/bezier.h"
#include "core/formula/interval.h"

namespace ifelab {

/// A flat piece with the region on its left. Each end lies at a corner, or else joins another piece smoothly.
struct BoundaryEdge {
    Bezier shape;
    std::array<Id, 2> corners{none, none};
    Id next = none; ///< the edge that continues this one smoothly
};

struct BoundaryCorner {
    PlanePoint at;
    /// The unit tangents with which edges arrive. The corner is nearest only to points that lie ahead along them all.
    std::vector<PlanePoint> arrivals;
    /// Bounds on the gradient of the distance at those points.
    std::array<Interval, 2> slopes;
};

} // namespace ifelab
