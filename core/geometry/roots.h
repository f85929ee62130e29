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
/// The same on many segments, along each of which the level set is monotone. Newton's steps are taken on all at once.
std::vector<Root> findRoots(const LevelSet& levelSet, Points from, Points to);

/// A stretch on which the sign does not change. Sign 0 means that the interface runs along the segment.
struct Run {
    double end = 1;
    int sign = 0;
};

inline constexpr int usualEffort = 300;

/// All the runs of a segment, however many times it is cut. Interval bounds prove that none is missed, for as long as
/// `effort` bisections last; after that, each remaining stretch is searched at its extremum.
std::vector<Run> signRuns(const LevelSet& levelSet, const Point& from, const Point& to, int effort = usualEffort);
/// The same from bounds on the second derivatives, which prove more, and need not be found anew for each stretch.
std::vector<Run> signRuns(const LevelSet& levelSet, const Point& from, const Point& to, const HessianBounds& hessian);

} // namespace ifelab
