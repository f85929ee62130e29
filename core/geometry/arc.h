#pragma once

// The interface as a curve in the plane, for following it beyond a cell.

#include "core/geometry/cut_mesh.h"

namespace ifelab {

/// A point of the interface, and the sense in which to follow it: 1 keeps minus on the left, and -1 on the right.
struct ArcEnd {
    Point at;
    int sense = 1;
};

/// The points where the interface leaves a cut cell, each with the sense that leads out of the cell.
std::vector<ArcEnd> arcEnds(const CutMesh& geometry, Id cell);

/// The points at these ascending distances along the interface. The list stops short where the curve cannot be
/// followed.
std::vector<Point> followArc(const LevelSet& levelSet, const ArcEnd& start, const std::vector<double>& distances);

/// A Gauss rule in arc length for this much of the interface beyond an end.
Rule arcBeyond(const LevelSet& levelSet, const ArcEnd& end, double length, int count);

} // namespace ifelab
