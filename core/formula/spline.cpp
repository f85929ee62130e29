#include "core/formula/spline.h"

namespace ifelab {
namespace {

constexpr int degree = 5;
constexpr int support = degree + 1;
using Weights = Eigen::Matrix<double, support, 1>;

/// Row k holds the coefficients of t^k in the six B-splines that live on a span, times 120.
constexpr std::array<std::array<double, support>, support> powerForm{{{1, 26, 66, 26, 1, 0},
                                                                      {-5, -50, 0, 50, 5, 0},
                                                                      {10, 20, -60, 20, 10, 0},
                                                                      {-10, 20, 0, -20, 10, 0},
                                                                      {5, -20, 30, -20, 5, 0},
                                                                      {-1, 5, -10, 10, -5, 1}}};

template <int Order>
Weights weights(double t) {
    Weights sum = Weights::Zero();
    for (int k = degree; k >= Order; --k) {
        const int falling = Order == 0 ? 1 : Order == 1 ? k : k * (k - 1);
        sum = t * sum + (falling / 120.0) * Eigen::Map<const Weights>(powerForm[k].data());
    }
    return sum;
}

/// Samples beyond the rectangle. The effect of the end conditions decays by 0.43 a span across them.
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

/// A spline lies within the range of the coefficients that act on a span.
Matrix boundOnSpans(const Matrix& coefficients, const std::array<int, 2>& spans) {
    Matrix alongX = Matrix::Zero(spans[0], coefficients.cols());
    for (Eigen::Index shift = 0; shift + spans[0] <= coefficients.rows(); ++shift)
        alongX = alongX.cwiseMax(coefficients.middleRows(shift, spans[0]).cwiseAbs());
    Matrix bound = Matrix::Zero(spans[0], spans[1]);
    for (Eigen::Index shift = 0; shift + spans[1] <= coefficients.cols(); ++shift)
        bound = bound.cwiseMax(alongX.middleCols(shift, spans[1]));
    return bound;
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
        curvatureBounds_[k] = spansPerLength_[first] * spansPerLength_[second] *
                              boundOnSpans(differenced(differenced(coefficients_, first), second), spans_);
    }
}

std::pair<int, double> Spline::locate(double coordinate, int axis) const {
    const double place = (coordinate - origin_[axis]) * spansPerLength_[axis];
    const int span = place > 0 ? static_cast<int>(std::min(place, spans_[axis] - 1.0)) : 0;
    return {span, place - span};
}

void Spline::evaluate(double x, double y, int count, Jet& jet) const {
    const auto [i, s] = locate(x, 0);
    const auto [j, t] = locate(y, 1);
    const auto [perX, perY] = spansPerLength_;
    const auto patch = coefficients_.block<support, support>(i, j);
    const Weights atX = weights<0>(s);
    const Weights row = patch * weights<0>(t);
    jet[0] = atX.dot(row);
    if (count == 1)
        return;
    const Weights slopeX = weights<1>(s);
    const Weights rowSlope = patch * weights<1>(t);
    jet[1] = perX * slopeX.dot(row);
    jet[2] = perY * atX.dot(rowSlope);
    if (count == 3)
        return;
    jet[3] = perX * perX * weights<2>(s).dot(row);
    jet[4] = perX * perY * slopeX.dot(rowSlope);
    jet[5] = perY * perY * atX.dot(patch * weights<2>(t));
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
