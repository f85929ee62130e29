#pragma once

// Interval arithmetic on the operations of an expression.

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
/// Bounds the result of an operation from bounds on its operands.
Interval enclose(Op op, const Interval& a, const Interval& b, const Interval& c);

/// Why a Gauss rule may integrate an operation badly on a box, from the mildest reason to the worst.
enum class Steepness {
    Gentle,   ///< smooth on the scale of the box
    Singular, ///< near a pole, whose effect is visible at every quadrature point
    Spiked,   ///< smooth, but on a scale so short that it may hide between the points
    Broken,   ///< a crease or a jump
};

Steepness steepnessOf(Op op, const Interval& a, const Interval& b);

/// Whether atan2(y, x) jumps by 2 pi in the box, away from the origin.
bool crossesBranchCut(const Interval& y, const Interval& x);
/// Bounds atan2 on the part of such a box above or below the cut.
Interval angleBesideCut(const Interval& y, const Interval& x, bool below);

} // namespace ifelab
