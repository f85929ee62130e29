#pragma once

#include "core/base/types.h"
#include "core/formula/plane_function.h"

#include <array>

namespace ifelab {

/// A uniform quintic tensor B-spline on a rectangle: four times differentiable, and cheap to evaluate and to bound.
/// Beyond the rectangle, its outermost polynomials continue.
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
    void writeJet(double x, double y, double* jet, std::ptrdiff_t stride) const;
    /// The span that holds a coordinate, and the place within it.
    std::pair<int, double> locate(double coordinate, int axis) const;

    std::array<double, 2> origin_;
    std::array<int, 2> spans_;
    std::array<double, 2> spansPerLength_;
    Matrix coefficients_;
    std::array<Matrix, 3> curvatureBounds_; ///< on each span, for the derivatives xx, xy and yy
};

} // namespace ifelab
