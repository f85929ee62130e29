#pragma once

#include "core/base/types.h"
#include "core/formula/plane_function.h"

#include <array>

namespace ifelab {

/// A uniform quintic tensor B-spline on a rectangle: four times differentiable, and cheap to evaluate and to bound.
/// Beyond the rectangle, its outermost polynomials continue.
///
/// The evaluation is written with explicit vectors. With plain Eigen, the example drawn by cauchy of degree 3 at
/// n = 128 takes 1.4 times as long.
class Spline final : public PlaneFunction {
public:
    /// The places along one axis at which the constructor needs values.
    static Vector samplePlaces(double min, double max, int spans);
    /// Interpolates samples(i, j), taken at the sample places along x and y.
    Spline(const Box& rectangle, const Matrix& samples);

    void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const override;
    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const override;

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
    /// The spline in the B-spline basis along x, and in powers of y along y, with six columns for each span.
    Matrix powersOfY_;
    std::array<Matrix, 3> curvatureBounds_; ///< on each span, for the derivatives xx, xy and yy
};

} // namespace ifelab
