#pragma once

#include "core/base/types.h"
#include "core/formula/interval.h"

#include <array>

namespace ifelab {

/// A uniform quintic tensor B-spline on a rectangle: four times differentiable, and cheap to evaluate and to bound.
/// Beyond the rectangle, its outermost polynomials continue.
class Spline {
public:
    /// The value and the derivatives x, y, xx, xy, yy.
    static constexpr int jetSize = 6;
    using Jet = std::array<double, jetSize>;

    /// The place in a jet of the derivative of entry `index` along x (0) or y (1).
    static constexpr int differentiated(int index, int axis) {
        return index + (index == 0 ? 1 : index < 3 ? 2 : 3) + axis;
    }

    /// The places along one axis at which the constructor needs values.
    static Vector samplePlaces(double min, double max, int spans);
    /// Interpolates samples(i, j), taken at the sample places along x and y.
    Spline(const Box& rectangle, const Matrix& samples);

    /// Fills the first `count` entries: 1, 3 or 6.
    void evaluate(double x, double y, int count, Jet& jet) const { evaluate(&x, &y, 1, count, jet.data(), 1); }
    /// For many points. Entry k of point i goes to jets[i + k * stride].
    void evaluate(const double* xs, const double* ys, int points, int count, double* jets, std::ptrdiff_t stride) const;
    /// Encloses the value and the first derivatives.
    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const;

private:
    template <int Orders>
    void evaluateUpTo(const double* xs, const double* ys, int points, double* jets, std::ptrdiff_t stride) const;
    void evaluateWide(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const;
    /// The span that holds a coordinate, and the place within it.
    std::pair<int, double> locate(double coordinate, int axis) const;

    std::array<double, 2> origin_;
    std::array<int, 2> spans_;
    std::array<double, 2> spansPerLength_;
    /// Along x the B-spline coefficients, and along y six columns for each span, with the coefficients of its powers.
    Matrix powersOfY_;
    std::array<Matrix, 3> curvatureBounds_; ///< of xx, xy and yy on each span
};

} // namespace ifelab
