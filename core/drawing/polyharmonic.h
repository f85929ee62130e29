#pragma once

#include "core/base/types.h"

namespace ifelab {

/// The polyharmonic spline that takes given values at some places in the plane: a quadratic, plus a weighted sum of the
/// fifth powers of the distances from those places.
class Polyharmonic {
public:
    Polyharmonic(Points places, const Vector& values);

    /// The values at (xs[i], ys[j]).
    Matrix onGrid(const Vector& xs, const Vector& ys) const;

private:
    std::vector<Point> places_;
    Vector weights_; ///< one for each place, and then the six coefficients of the quadratic
};

} // namespace ifelab
