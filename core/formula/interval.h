#pragma once

#include "core/formula/operation.h"

namespace ifelab {

/// Encloses the values of an expression over a box, up to rounding.
struct Interval {
    double low = 0;
    double high = 0;
    bool rough = false;          ///< a crease or a jump may lie in the box
    bool maybeUndefined = false; ///< an argument may leave its function's domain

    double middle() const { return 0.5 * (low + high); }
    double radius() const { return 0.5 * (high - low); }
    double magnitude() const { return std::max(std::abs(low), std::abs(high)); }
    bool containsZero() const { return low <= 0 && high >= 0; }
};

Interval hull(const Interval& a, const Interval& b);
Interval enclose(Op op, const Interval& a, const Interval& b, const Interval& c);

/// How an operation may escape a Gauss rule on a box.
enum class Steepness {
    Gentle,
    Singular, ///< near a pole, whose tail shows at every point
    Spiked,   ///< smooth, but on a scale so short that it may hide between the points
    Broken,   ///< a crease or a jump
};

Steepness steepnessOf(Op op, const Interval& a, const Interval& b);

/// Whether atan2(y, x) jumps by 2 pi in the box, away from the origin.
bool crossesBranchCut(const Interval& y, const Interval& x);
/// atan2 on the part of such a box above or below the cut.
Interval angleBesideCut(const Interval& y, const Interval& x, bool below);

} // namespace ifelab
