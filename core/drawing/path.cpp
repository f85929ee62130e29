#include "core/drawing/path.h"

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

} // namespace

Path::Path(const Curve& curve) : closed_(curve.closed) {
    Box bounds;
    for (const auto& [x, y] : curve.points)
        bounds.include({x, y, 0});
    const auto coincide = [&](const Point& a, const Point& b) { return (a - b).norm() <= 1e-6 * bounds.longestSide(); };
    std::vector<bool> sharp;
    for (int k = 0; k < countOf(curve.points); ++k) {
        const Point point(curve.points[k][0], curve.points[k][1], 0);
        if (knots_.empty() || !coincide(knots_.back(), point)) {
            knots_.push_back(point);
            sharp.push_back(false);
            starts_.emplace_back();
        }
        starts_.back() = k;
        if (std::ranges::binary_search(curve.corners, k))
            sharp.back() = true;
    }
    while (closed_ && knots_.size() > 1 && coincide(knots_.back(), knots_.front())) {
        sharp.front() = sharp.front() || sharp.back();
        knots_.pop_back();
        sharp.pop_back();
    }
    drawnPoints_ = countOf(knots_);
    if (drawnPoints_ < 2)
        return;
    if (closed_ && drawnPoints_ == 2) {
        knots_ = circleOnDiameter(knots_[0], knots_[1]);
        sharp.assign(knots_.size(), false);
    }
    if (closed_)
        knots_.push_back(knots_.front());
    else
        sharp.front() = sharp.back() = false;
    fit(sharp);
}

/// Solves for the second derivatives by Gauss-Seidel. The diagonal dominates, so each sweep at least halves the error.
void Path::fit(const std::vector<bool>& sharp) {
    constexpr int sweeps = 56;
    for (std::size_t k = 1; k < knots_.size(); ++k)
        steps_.push_back(std::sqrt((knots_[k] - knots_[k - 1]).norm()));
    const auto slope = [&](int span) -> Point { return (knots_[span + 1] - knots_[span]) / steps_[span]; };
    const auto after = [&](int knot) { return knot + 1 == countOf(sharp) ? 0 : knot + 1; };
    std::vector<Point> second(sharp.size(), Point::Zero());
    const auto seenFrom = [&](int knot, int other) -> const Point& { return second[sharp[other] ? knot : other]; };
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (int k = closed_ ? 0 : 1; k < spans(); ++k) {
            const int before = k == 0 ? spans() - 1 : k - 1;
            if (!sharp[k])
                second[k] = (6 * (slope(k) - slope(before)) - steps_[before] * seenFrom(k, before) -
                             steps_[k] * seenFrom(k, after(k))) /
                            (2 * (steps_[before] + steps_[k]));
        }
    }
    for (int k = 0; k < spans(); ++k)
        curvatures_.push_back({seenFrom(after(k), k), seenFrom(k, after(k))});
}

Point Path::at(double t) const {
    const int span = std::clamp(static_cast<int>(std::floor(t)), 0, spans() - 1);
    const double s = std::clamp(t - span, 0.0, 1.0);
    const double r = 1 - s;
    const auto& [first, second] = curvatures_[span];
    const double scale = steps_[span] * steps_[span] / 6;
    const Point inside =
        r * knots_[span] + s * knots_[span + 1] + scale * ((r * r - 1) * r * first + (s * s - 1) * s * second);
    const Point velocity =
        knots_[span + 1] - knots_[span] + scale * ((1 - 3 * r * r) * first + (3 * s * s - 1) * second);
    return inside + (t - span - s) * velocity;
}

std::array<Point, 4> Path::controlsOf(int span) const {
    const auto& [first, second] = curvatures_[span];
    const double scale = steps_[span] * steps_[span] / 6;
    const Point& from = knots_[span];
    const Point& to = knots_[span + 1];
    return {from, from + (to - from - scale * (2 * first + second)) / 3,
            to - (to - from + scale * (first + 2 * second)) / 3, to};
}

std::vector<Point> Path::polyline(int pointsPerSpan) const {
    std::vector<Point> points;
    for (int k = 0; spans() > 0 && k <= spans() * pointsPerSpan; ++k)
        points.push_back(at(static_cast<double>(k) / pointsPerSpan));
    return points;
}

} // namespace ifelab
