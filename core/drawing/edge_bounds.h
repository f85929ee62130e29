#pragma once

// Bounds on the nearest points of a drawn edge, and on its normals there, as seen from a box.

#include "core/drawing/bezier.h"
#include "core/formula/interval.h"

namespace ifelab {

using Slopes = std::array<Interval, 2>;
inline constexpr Slopes anySlopes{{{-1, 1}, {-1, 1}}};
inline constexpr Slopes noSlopes{{{infinity, -infinity}, {infinity, -infinity}}};

inline Slopes hull(const Slopes& a, const Slopes& b) {
    return {hull(a[0], b[0]), hull(a[1], b[1])};
}

/// Bounds the components of the unit vectors on the shorter arc between two unit vectors.
Slopes slopesBetween(const PlanePoint& a, const PlanePoint& b);

/// The range of direction . (x - origin), for x in a box.
Interval extentAlong(const PlaneBox& box, const PlanePoint& origin, const PlanePoint& direction);

/// Bounds the parameters of the points of a flat edge that can be nearest to some point of a box, within `reach` of it.
std::optional<Interval> feetOn(const Bezier& shape, const PlaneBox& box, double reach);

/// Bounds the unit normals of an edge between two parameters.
Slopes normalsOver(const Bezier& shape, const Interval& part);

} // namespace ifelab
