#include "core/drawing/spline.h"

#include "core/algebra/wide.h"
#include "core/runtime/parallel.h"

#include <cstring>

namespace ifelab {
namespace {

constexpr int degree = 5;
constexpr int support = degree + 1;
constexpr int mostAtOnce = 128;

/// Row k holds the coefficients of t^k in the six B-splines that live on a span.
constexpr std::array<double, support* support> powerForm = [] {
    // clang-format off
    std::array<double, support * support> form{  1,  26,  66,  26,  1, 0,
                                                -5, -50,   0,  50,  5, 0,
                                                10,  20, -60,  20, 10, 0,
                                               -10,  20,   0, -20, 10, 0,
                                                 5, -20,  30, -20,  5, 0,
                                                -1,   5, -10,  10, -5, 1};
    // clang-format on
    for (double& coefficient : form)
        coefficient /= 120;
    return form;
}();

/// Six numbers in two vector registers.
struct Six {
    using Four = double __attribute__((vector_size(32)));
    using Two = double __attribute__((vector_size(16)));
    Four low{};
    Two high{};

    void load(const double* numbers) {
        std::memcpy(&low, numbers, sizeof low);
        std::memcpy(&high, numbers + 4, sizeof high);
    }
    /// A step of Horner's scheme.
    void scaleAndAdd(double t, const Six& other) {
        low = low * t + other.low;
        high = high * t + other.high;
    }
    double dot(const Six& other) const {
        const Four products = low * other.low;
        const Two sum = high * other.high + Two{products[0], products[1]} + Two{products[2], products[3]};
        return sum[0] + sum[1];
    }
};

/// The first Taylor coefficients at t of six quintics. Their coefficients of t^k start at `powers` + k `step`.
template <int Count>
void expand(const double* powers, std::ptrdiff_t step, double t, std::array<Six, Count>& taylor) {
    taylor[0].load(powers + degree * step);
    for (int k = degree - 1; k >= 0; --k) {
        for (int order = Count - 1; order > 0; --order) {
            if (order == degree - k)
                taylor[order] = taylor[order - 1];
            else if (order < degree - k)
                taylor[order].scaleAndAdd(t, taylor[order - 1]);
        }
        Six next;
        next.load(powers + k * step);
        taylor[0].scaleAndAdd(t, next);
    }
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

/// Converts six consecutive columns of B-spline coefficients into the coefficients of six powers.
IFELAB_WIDE void writePowers(const double* coefficients, std::ptrdiff_t rows, double* __restrict powers) {
    for (std::ptrdiff_t k = 0; k < support; ++k) {
        for (std::ptrdiff_t i = 0; i < rows; ++i) {
            double sum = 0;
            for (std::ptrdiff_t j = 0; j < support; ++j)
                sum += powerForm[support * k + j] * coefficients[rows * j + i];
            powers[rows * k + i] = sum;
        }
    }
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
    const Matrix coefficients = all.block(overhang - 2, overhang - 2, spans_[0] + degree, spans_[1] + degree);
    const auto findBounds = [&] {
        forEach(3, 1, {}, [&](int k) {
            const int first = k / 2;
            const int second = (k + 1) / 2;
            curvatureBounds_[k] = boundOnSpans(differenced(differenced(coefficients, first), second), spans_);
            curvatureBounds_[k] *= spansPerLength_[first] * spansPerLength_[second];
        });
    };
    powersOfY_.resize(coefficients.rows(), Eigen::Index{support} * spans_[1]);
    together(findBounds, [&] {
        for (Eigen::Index j = 0; j < spans_[1]; ++j)
            writePowers(&coefficients(0, j), coefficients.rows(), &powersOfY_(0, support * j));
    });
}

std::pair<int, double> Spline::locate(double coordinate, int axis) const {
    const double place = (coordinate - origin_[axis]) * spansPerLength_[axis];
    const int span = static_cast<int>(std::min(spans_[axis] - 1.0, std::max(0.0, place)));
    return {span, place - span};
}

template <int Orders>
void Spline::evaluateUpTo(const double* xs, const double* ys, int points, double* __restrict jets,
                          std::ptrdiff_t stride) const {
    const auto [perX, perY] = spansPerLength_;
    // The spans are found in a loop of their own, which vectorises and shortens the chain of dependent operations.
    // NOLINTBEGIN(*-member-init): the first `points` are set
    std::array<std::array<int, mostAtOnce>, 2> spans;
    std::array<std::array<double, mostAtOnce>, 2> places;
    // NOLINTEND(*-member-init)
    for (int point = 0; point < points; ++point) {
        std::tie(spans[0][point], places[0][point]) = locate(xs[point], 0);
        std::tie(spans[1][point], places[1][point]) = locate(ys[point], 1);
    }
    for (int point = 0; point < points; ++point) {
        std::array<Six, Orders> alongX;
        std::array<Six, Orders> alongY;
        expand<Orders>(powerForm.data(), support, places[0][point], alongX);
        expand<Orders>(&powersOfY_(spans[0][point], Eigen::Index{support} * spans[1][point]), powersOfY_.rows(),
                       places[1][point], alongY);
        double* jet = jets + point;
        jet[0] = alongX[0].dot(alongY[0]);
        if constexpr (Orders > 1) {
            jet[stride] = perX * alongX[1].dot(alongY[0]);
            jet[2 * stride] = perY * alongX[0].dot(alongY[1]);
        }
        if constexpr (Orders > 2) {
            jet[3 * stride] = 2 * perX * perX * alongX[2].dot(alongY[0]);
            jet[4 * stride] = perX * perY * alongX[1].dot(alongY[1]);
            jet[5 * stride] = 2 * perY * perY * alongX[0].dot(alongY[2]);
        }
    }
}

IFELAB_WIDE void Spline::evaluateWide(const double* xs, const double* ys, int points, int count, double* jets,
                                      std::ptrdiff_t stride) const {
    if (count == 1)
        evaluateUpTo<1>(xs, ys, points, jets, stride);
    else if (count == 3)
        evaluateUpTo<2>(xs, ys, points, jets, stride);
    else
        evaluateUpTo<3>(xs, ys, points, jets, stride);
}

void Spline::evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                          std::ptrdiff_t stride) const {
    for (int first = 0; first < points; first += mostAtOnce)
        evaluateWide(xs + first, ys + first, std::min(mostAtOnce, points - first), count, jets + first, stride);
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
