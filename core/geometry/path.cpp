#include "core/geometry/path.h"

#include "core/base/dense.h"

#include <numbers>

namespace ifelab {
namespace {

std::vector<Point> circleOnDiameter(const Point& a, const Point& b) {
    constexpr int count = 12;
    const Point radius = (a - b) / 2;
    std::vector<Point> points;
    for (int k = 0; k < count; ++k) {
        const double angle = 2 * std::numbers::pi * k / count;
        points.emplace_back((a + b) / 2 + std::cos(angle) * radius +
                            std::sin(angle) * Point(-radius.y(), radius.x(), 0));
    }
    return points;
}

/// Evenly spaced points along the stroke, with the tremor of the hand averaged out.
std::vector<Point> steadied(std::vector<Point> stroke, bool closed, int count) {
    if (closed)
        stroke.push_back(stroke.front());
    std::vector<double> lengths{0};
    for (std::size_t k = 1; k < stroke.size(); ++k)
        lengths.push_back(lengths.back() + (stroke[k] - stroke[k - 1]).norm());
    std::vector<Point> points;
    std::size_t k = 1;
    for (int i = 0; i < count; ++i) {
        const double wanted = lengths.back() * i / (closed ? count : count - 1);
        while (k + 1 < stroke.size() && lengths[k] <= wanted)
            ++k;
        const double span = lengths[k] - lengths[k - 1];
        points.emplace_back(stroke[k - 1] +
                            (span > 0 ? (wanted - lengths[k - 1]) / span : 0) * (stroke[k] - stroke[k - 1]));
    }
    for (int pass = 0; pass < 6; ++pass) {
        const std::vector<Point> old = points;
        for (int i = closed ? 0 : 1; i < (closed ? count : count - 1); ++i)
            points[i] = (old[(i + count - 1) % count] + 2 * old[i] + old[(i + 1) % count]) / 4;
    }
    return points;
}

double largestMiss(const std::vector<Point>& points, const std::vector<Point>& line) {
    double largest = 0;
    for (const Point& point : points) {
        double nearest = infinity;
        for (std::size_t k = 1; k < line.size(); ++k)
            nearest = std::min(nearest, distanceToSegment(point, line[k - 1], line[k]));
        largest = std::max(largest, nearest);
    }
    return largest;
}

} // namespace

Path::Path(const Curve& curve) : closed_(curve.closed) {
    Box bounds;
    for (const auto& [x, y] : curve.points)
        bounds.include({x, y, 0});
    const auto coincide = [&](const Point& a, const Point& b) { return (a - b).norm() <= 1e-6 * bounds.longestSide(); };
    for (const auto& [x, y] : curve.points)
        if (knots_.empty() || !coincide(knots_.back(), {x, y, 0}))
            knots_.emplace_back(x, y, 0);
    while (closed_ && knots_.size() > 1 && coincide(knots_.back(), knots_.front()))
        knots_.pop_back();
    drawnPoints_ = countOf(knots_);
    if (drawnPoints_ < 2)
        return;
    if (closed_ && drawnPoints_ == 2)
        knots_ = circleOnDiameter(knots_[0], knots_[1]);
    if (closed_)
        knots_.push_back(knots_.front());
    fit();
}

void Path::fit() {
    for (std::size_t k = 1; k < knots_.size(); ++k)
        steps_.push_back(std::sqrt((knots_[k] - knots_[k - 1]).norm()));
    const int unknowns = closed_ ? spans() : spans() + 1;
    const auto slope = [&](int span) -> Point { return (knots_[span + 1] - knots_[span]) / steps_[span]; };
    Matrix system = Matrix::Identity(unknowns, unknowns);
    Matrix bends = Matrix::Zero(unknowns, 3);
    for (int k = closed_ ? 0 : 1; k < spans(); ++k) {
        const int before = (k + spans() - 1) % spans();
        const double width = 2 * (steps_[before] + steps_[k]);
        system(k, before) += steps_[before] / width;
        system(k, (k + 1) % unknowns) += steps_[k] / width;
        bends.row(k) = 6 * (slope(k) - slope(before)) / width;
    }
    const Matrix second = solveSquare(system, bends);
    for (int k = 0; k <= spans(); ++k)
        curvatures_.emplace_back(second.row(k % unknowns));
}

Point Path::at(double t) const {
    const int span = std::clamp(static_cast<int>(std::floor(t)), 0, spans() - 1);
    const double s = std::clamp(t - span, 0.0, 1.0);
    const double r = 1 - s;
    const Point& first = curvatures_[span];
    const Point& second = curvatures_[span + 1];
    const double scale = steps_[span] * steps_[span] / 6;
    const Point inside =
        r * knots_[span] + s * knots_[span + 1] + scale * ((r * r - 1) * r * first + (s * s - 1) * s * second);
    const Point velocity =
        knots_[span + 1] - knots_[span] + scale * ((1 - 3 * r * r) * first + (3 * s * s - 1) * second);
    return inside + (t - span - s) * velocity;
}

std::vector<Point> Path::polyline(int pointsPerSpan) const {
    std::vector<Point> points;
    for (int k = 0; spans() > 0 && k <= spans() * pointsPerSpan; ++k)
        points.push_back(at(static_cast<double>(k) / pointsPerSpan));
    return points;
}

double distanceToSegment(const Point& point, const Point& from, const Point& to) {
    const Point step = to - from;
    const double t = step.isZero(0) ? 0 : std::clamp((point - from).dot(step) / step.squaredNorm(), 0.0, 1.0);
    return (from + t * step - point).norm();
}

Curve fitStroke(const std::vector<Point>& stroke, bool closed, double tolerance) {
    constexpr int samples = 240;
    constexpr int mostHandles = 40;
    const std::vector<Point> points = steadied(stroke, closed, samples);
    Curve curve{{}, closed};
    for (int handles = closed ? 6 : 3; handles <= mostHandles; ++handles) {
        curve.points.clear();
        for (int k = 0; k < handles; ++k) {
            const Point& handle = points[closed ? k * samples / handles : k * (samples - 1) / (handles - 1)];
            curve.points.push_back({handle.x(), handle.y()});
        }
        if (largestMiss(points, Path(curve).polyline(8)) <= tolerance)
            break;
    }
    return curve;
}

} // namespace ifelab
