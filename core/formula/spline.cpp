#include "core/formula/spline.h"

#include "core/base/wide.h"

#include <cstring>

namespace ifelab {
namespace {

constexpr int degree = 5;
constexpr int support = degree + 1;
/// The six B-splines that live on a span are padded to fill two vector registers.
constexpr int padding = 2;

/// Row k holds the coefficients of t^k in them, times 120.
constexpr std::array<std::array<double, support + padding>, support> powerForm{{{1, 26, 66, 26, 1, 0},
                                                                                {-5, -50, 0, 50, 5, 0},
                                                                                {10, 20, -60, 20, 10, 0},
                                                                                {-10, 20, 0, -20, 10, 0},
                                                                                {5, -20, 30, -20, 5, 0},
                                                                                {-1, 5, -10, 10, -5, 1}}};

/// Eight numbers in two such registers.
struct Eight {
    using Four = double __attribute__((vector_size(32)));
    Four low{};
    Four high{};

    void add(double factor, const double* terms) {
        Four part;
        std::memcpy(&part, terms, sizeof part);
        low += factor * part;
        std::memcpy(&part, terms + 4, sizeof part);
        high += factor * part;
    }
    double operator[](int k) const { return k < 4 ? low[k] : high[k - 4]; }
    double dot(const Eight& other) const {
        const Four sum = low * other.low + high * other.high;
        return (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
};

/// The B-splines' derivatives of this order.
template <int Order>
void addWeights(double t, Eight& weights) {
    const double square = t * t;
    const std::array powers{1.0, t, square, square * t, square * square, square * square * t};
    for (int k = Order; k <= degree; ++k)
        weights.add((Order == 0 ? 1 : Order == 1 ? k : k * (k - 1)) / 120.0 * powers[k - Order], powerForm[k].data());
}

/// Combines the columns of a span's coefficients with the weights along y.
template <int Order>
void addColumns(double t, const double* patch, std::ptrdiff_t rows, Eight& sum) {
    Eight weights;
    addWeights<Order>(t, weights);
    for (int j = 0; j < support; ++j)
        sum.add(weights[j], patch + j * rows);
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
    coefficients_.conservativeResizeLike(Matrix::Zero(coefficients_.rows() + padding, coefficients_.cols()));
}

std::pair<int, double> Spline::locate(double coordinate, int axis) const {
    const double place = (coordinate - origin_[axis]) * spansPerLength_[axis];
    const int span = place > 0 ? static_cast<int>(std::min(place, spans_[axis] - 1.0)) : 0;
    return {span, place - span};
}

IFELAB_WIDE void Spline::evaluateWide(const double* xs, const double* ys, int points, int count, double* jets,
                                      std::ptrdiff_t stride) const {
    const auto [perX, perY] = spansPerLength_;
    for (int point = 0; point < points; ++point) {
        const auto [i, s] = locate(xs[point], 0);
        const auto [j, t] = locate(ys[point], 1);
        const double* patch = &coefficients_(i, j);
        double* jet = jets + point;
        Eight atX;
        Eight row;
        addWeights<0>(s, atX);
        addColumns<0>(t, patch, coefficients_.rows(), row);
        jet[0] = atX.dot(row);
        if (count == 1)
            continue;
        Eight slopeX;
        Eight rowSlope;
        addWeights<1>(s, slopeX);
        addColumns<1>(t, patch, coefficients_.rows(), rowSlope);
        jet[stride] = perX * slopeX.dot(row);
        jet[2 * stride] = perY * atX.dot(rowSlope);
        if (count == 3)
            continue;
        Eight bendX;
        Eight rowBend;
        addWeights<2>(s, bendX);
        addColumns<2>(t, patch, coefficients_.rows(), rowBend);
        jet[3 * stride] = perX * perX * bendX.dot(row);
        jet[4 * stride] = perX * perY * slopeX.dot(rowSlope);
        jet[5 * stride] = perY * perY * atX.dot(rowBend);
    }
}

void Spline::evaluate(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const {
    evaluateWide(xs, ys, points, count, jets, stride);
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
