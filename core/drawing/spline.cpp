#include "core/drawing/spline.h"

namespace ifelab {
namespace {

constexpr int degree = 5;
constexpr int support = degree + 1;

/// Row k holds the coefficients of t^k in the six B-splines that live on a span, times 120.
// clang-format off
constexpr std::array<std::array<double, support>, support> powerForm{{{  1,  26,  66,  26,  1, 0},
                                                                      { -5, -50,   0,  50,  5, 0},
                                                                      { 10,  20, -60,  20, 10, 0},
                                                                      {-10,  20,   0, -20, 10, 0},
                                                                      {  5, -20,  30, -20,  5, 0},
                                                                      { -1,   5, -10,  10, -5, 1}}};
// clang-format on

/// Column k holds the k-th derivatives of those six at t, by Horner's scheme.
template <int Orders>
Eigen::Matrix<double, support, Orders> bSplinesAt(double t) {
    Eigen::Matrix<double, support, Orders> values = Eigen::Matrix<double, support, Orders>::Zero();
#pragma GCC unroll 6
    for (int power = degree; power >= 0; --power) {
        for (int order = std::min(Orders - 1, degree - power); order > 0; --order)
            values.col(order) = t * values.col(order) + order * values.col(order - 1);
        values.col(0) = t * values.col(0) + Eigen::Matrix<double, support, 1>(powerForm[power].data()) / 120;
    }
    return values;
}

/// The number of samples beyond each side of the rectangle. The effect of the end conditions falls by a factor of 0.43
/// with each of them.
constexpr int overhang = 8;

/// Turns each row of values at the knots into B-spline coefficients. The symbol (1, 26, 66, 26, 1) / 120 factors into
/// two pairs of first-order recursions (Unser, Aldroubi and Eden, 1993).
void deconvolveRows(Matrix& values) {
    const Eigen::Index last = values.cols() - 1;
    for (const double root : {std::sqrt(105.0) - 13, -std::sqrt(105.0) - 13}) {
        const double pole = (root + std::sqrt(root * root - 4)) / 2;
        const double lag = pole / (1 - pole); // the steady response to a linear trend starts each pass
        values.col(0) -= lag * (values.col(1) - values.col(0)).eval();
        for (Eigen::Index i = 1; i <= last; ++i)
            values.col(i) = (1 - pole) * values.col(i) + pole * values.col(i - 1);
        values.col(last) -= lag * (values.col(last - 1) - values.col(last)).eval();
        for (Eigen::Index i = last - 1; i >= 0; --i)
            values.col(i) = (1 - pole) * values.col(i) + pole * values.col(i + 1);
    }
}

Matrix differenced(const Matrix& a, int axis) {
    if (axis == 0)
        return a.bottomRows(a.rows() - 1) - a.topRows(a.rows() - 1);
    return a.rightCols(a.cols() - 1) - a.leftCols(a.cols() - 1);
}

/// Bounds the size of a spline on each span by its largest coefficient there, of the four to six along each axis.
Matrix boundOnSpans(const Matrix& coefficients, const std::array<int, 2>& spans) {
    const auto largest = [](const auto& shifted, Eigen::Index last) -> Matrix {
        return shifted(0)
            .cwiseMax(shifted(1))
            .cwiseMax(shifted(2))
            .cwiseMax(shifted(3))
            .cwiseMax(shifted(last - 1))
            .cwiseMax(shifted(last));
    };
    const Matrix sizes = coefficients.cwiseAbs();
    const Matrix alongX =
        largest([&](Eigen::Index k) { return sizes.middleRows(k, spans[0]); }, sizes.rows() - spans[0]);
    return largest([&](Eigen::Index k) { return alongX.middleCols(k, spans[1]); }, sizes.cols() - spans[1]);
}

} // namespace

Vector Spline::samplePlaces(double min, double max, int spans) {
    const double margin = overhang * (max - min) / spans;
    return Vector::LinSpaced(spans + 1 + 2 * overhang, min - margin, max + margin);
}

Spline::Spline(const Box& rectangle, const Matrix& samples)
    : origin_{rectangle.min.x(), rectangle.min.y()}, spans_{static_cast<int>(samples.rows()) - 1 - 2 * overhang,
                                                            static_cast<int>(samples.cols()) - 1 - 2 * overhang},
      spansPerLength_{spans_[0] / rectangle.extent().x(), spans_[1] / rectangle.extent().y()} {
    Matrix all = samples;
    for (int axis = 0; axis < 2; ++axis) {
        deconvolveRows(all);
        all.transposeInPlace();
    }
    coefficients_ = all.block(overhang - 2, overhang - 2, spans_[0] + degree, spans_[1] + degree);
    for (int k = 0; k < 3; ++k) {
        const int first = k / 2;
        const int second = (k + 1) / 2;
        curvatureBounds_[k] = boundOnSpans(differenced(differenced(coefficients_, first), second), spans_);
        curvatureBounds_[k] *= spansPerLength_[first] * spansPerLength_[second];
    }
}

std::pair<int, double> Spline::locate(double coordinate, int axis) const {
    const double place = (coordinate - origin_[axis]) * spansPerLength_[axis];
    const int span = static_cast<int>(std::min(spans_[axis] - 1.0, std::max(0.0, place)));
    return {span, place - span};
}

template <int Orders>
[[gnu::flatten]] void Spline::writeJet(double x, double y, double* jet, std::ptrdiff_t stride) const {
    const auto [i, s] = locate(x, 0);
    const auto [j, t] = locate(y, 1);
    const auto alongX = bSplinesAt<Orders>(s);
    const auto alongY = coefficients_.block<support, support>(i, j).lazyProduct(bSplinesAt<Orders>(t)).eval();
    const auto [perX, perY] = spansPerLength_;
    jet[0] = alongX.col(0).dot(alongY.col(0));
    if constexpr (Orders > 1) {
        jet[stride] = perX * alongX.col(1).dot(alongY.col(0));
        jet[2 * stride] = perY * alongX.col(0).dot(alongY.col(1));
    }
    if constexpr (Orders > 2) {
        jet[3 * stride] = perX * perX * alongX.col(2).dot(alongY.col(0));
        jet[4 * stride] = perX * perY * alongX.col(1).dot(alongY.col(1));
        jet[5 * stride] = perY * perY * alongX.col(0).dot(alongY.col(2));
    }
}

void Spline::evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                          std::ptrdiff_t stride) const {
    const auto write = count == 1 ? &Spline::writeJet<1> : count == 3 ? &Spline::writeJet<2> : &Spline::writeJet<3>;
    for (int k = 0; k < points; ++k)
        (this->*write)(xs[k], ys[k], jets + k, stride);
}

std::array<Interval, 3> Spline::enclose(const Interval& x, const Interval& y) const {
    const double rx = x.radius();
    const double ry = y.radius();
    if (!std::isfinite(rx + ry))
        return {{{-infinity, infinity}, {-infinity, infinity}, {-infinity, infinity}}};
    const int i = locate(x.low, 0).first;
    const int j = locate(y.low, 1).first;
    std::array<double, 3> bound{};
    for (int k = 0; k < 3; ++k)
        bound[k] = curvatureBounds_[k]
                       .block(i, j, locate(x.high, 0).first - i + 1, locate(y.high, 1).first - j + 1)
                       .maxCoeff();
    Jet centre{};
    evaluate(x.middle(), y.middle(), 3, centre);
    const double driftX = bound[0] * rx + bound[1] * ry;
    const double driftY = bound[1] * rx + bound[2] * ry;
    const double drift = (std::abs(centre[1]) + driftX / 2) * rx + (std::abs(centre[2]) + driftY / 2) * ry;
    const auto around = [](double middle, double radius) { return Interval{middle - radius, middle + radius}; };
    return {around(centre[0], drift), around(centre[1], driftX), around(centre[2], driftY)};
}

} // namespace ifelab
