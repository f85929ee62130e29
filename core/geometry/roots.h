#pragma once

// Where a level set changes sign along a segment. A place on the segment is a fraction t of its length.

#include "core/geometry/level_set.h"

namespace ifelab {

struct Root {
    double t = 0;
    Sample sample;
};

/// Safeguarded Newton iteration, to rounding. If the values at the ends have one sign, returns the end nearer zero.
Root findRoot(const LevelSet& levelSet, const Point& from, const Point& to, const Sample& atFrom, const Sample& atTo);

/// A stretch on which the sign does not change, from the end of the previous one. Sign 0 means that the interface runs
/// along the segment.
struct SignStretch {
    double end = 1;
    int sign = 0;
};

/// All the stretches of a segment, however many times it is cut. Interval bounds prove that none is missed, for as long
/// as `effort` bisections last; after that, each remaining stretch is searched at its extremum.
std::vector<SignStretch> signStretches(const LevelSet& levelSet, const Point& from, const Point& to, int effort = 300);

} // namespace ifelab
