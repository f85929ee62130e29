#include "core/drawing/outline.h"

#include "core/base/plane.h"

#include <numbers>

namespace ifelab {

std::vector<Point> arcCounterClockwise(const Point& from, const Point& to) {
    constexpr int steps = 12;
    const double start = std::atan2(from.y(), from.x());
    const double turn = std::fmod(std::atan2(to.y(), to.x()) - start + 4 * std::numbers::pi, 2 * std::numbers::pi);
    std::vector<Point> points{from};
    for (int k = 1; k < steps; ++k)
        points.emplace_back(from.norm() *
                            Point(std::cos(start + turn * k / steps), std::sin(start + turn * k / steps), 0));
    points.push_back(to);
    return points;
}

double parameterBeyond(const Path& path, bool last, double distance) {
    const double end = last ? path.spans() : 0;
    const double outwards = last ? 1 : -1;
    return end + outwards * distance / std::max((path.at(end + outwards) - path.at(end)).norm(), 1e-9);
}

Outline::Outline(const std::vector<Path>& paths, double reach) {
    int spans = 0;
    for (const Path& path : paths)
        spans += path.spans();
    const int pointsPerSpan = std::clamp(600 / spans, 4, 24);
    bool anyOpen = false;
    for (const bool closed : {false, true}) {
        for (const Path& path : paths) {
            if (path.closed() != closed)
                continue;
            std::vector<Point> points = path.polyline(pointsPerSpan);
            if (closed) {
                points.back() = points.front();
            } else {
                points.insert(points.begin(), path.at(parameterBeyond(path, false, reach)));
                points.push_back(path.at(parameterBeyond(path, true, reach)));
                addChain(arcCounterClockwise(points.back(), points.front()), closing_);
            }
            addChain(points, drawn_);
            anyOpen = anyOpen || !closed;
        }
        // The first open curve has minus on its left, whichever sides of the other open curves it lies on.
        if (!closed && anyOpen) {
            const Segment& first = drawn_[0].segments[1];
            const Eigen::Vector2d step = first.to - first.from;
            const Eigen::Vector2d left = (first.from + first.to) / 2 + 1e-3 * Eigen::Vector2d(-step.y(), step.x());
            turned_ = sign({left.x(), left.y(), 0}) > 0;
        }
    }
}

void Outline::addChain(const std::vector<Point>& points, std::vector<Stretch>& stretches) {
    constexpr std::size_t length = 16;
    Id number = stretches.empty() ? 0 : stretches.back().segments.back().number + 1;
    for (std::size_t first = 0; first + 1 < points.size(); first += length) {
        const Points own = Points(points).subspan(first, std::min(length + 1, points.size() - first));
        const Box box = Box::around(own);
        stretches.push_back({{}, {box.min.head<2>(), box.max.head<2>()}});
        for (std::size_t k = 1; k < own.size(); ++k)
            stretches.back().segments.push_back({own[k - 1].head<2>(), own[k].head<2>(), number++});
    }
}

double Outline::Stretch::squaredDistance(const Eigen::Vector2d& point) const {
    double squared = infinity;
    for (const auto& [from, to, number] : segments)
        squared = std::min(squared, offsetFromSegment(point, from, to).squaredNorm());
    return squared;
}

double Outline::distance(const Point& point) const {
    const Eigen::Vector2d place = point.head<2>();
    double squared = infinity;
    for (const Stretch& stretch : drawn_) // a first bound
        squared = std::min(squared, (stretch.segments.front().from - place).squaredNorm());
    for (const Stretch& stretch : drawn_)
        if (stretch.box.squaredDistance(place) < squared)
            squared = std::min(squared, stretch.squaredDistance(place));
    return std::sqrt(squared);
}

std::vector<int> Outline::signs(Points row) const {
    std::vector<int> result(row.size(), turned_ ? -1 : 1);
    const double y = row.front().y();
    for (const std::vector<Stretch>* stretches : {&drawn_, &closing_}) {
        for (const Stretch& stretch : *stretches) {
            if (y < stretch.box.low.y() || y > stretch.box.high.y())
                continue;
            for (const auto& [from, to, number] : stretch.segments)
                for (std::size_t k = 0; (from.y() > y) != (to.y() > y) && k < row.size(); ++k)
                    if ((wedge(to - from, row[k].head<2>() - from) > 0) == (to.y() > from.y()))
                        result[k] = -result[k];
        }
    }
    return result;
}

int Outline::sign(const Point& point) const {
    return signs(Points(&point, 1)).front();
}

std::optional<Point> Outline::crossing(const Segment& a, const Segment& b) {
    const double before = wedge(b.to - b.from, a.from - b.from);
    const double after = wedge(b.to - b.from, a.to - b.from);
    if ((before > 0) == (after > 0) || a.to == b.from ||
        (wedge(a.to - a.from, b.from - a.from) > 0) == (wedge(a.to - a.from, b.to - a.from) > 0))
        return std::nullopt;
    const Eigen::Vector2d at = a.from + before / (before - after) * (a.to - a.from);
    return Point(at.x(), at.y(), 0);
}

std::vector<Point> Outline::crossings(const Box& box) const {
    constexpr std::size_t mostReported = 50;
    std::vector<Point> found;
    for (std::size_t i = 0; i < drawn_.size() && found.size() < mostReported; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            if (!drawn_[i].box.meets(drawn_[j].box))
                continue;
            const std::vector<Segment>& earlier = drawn_[j].segments;
            for (const Segment& later : drawn_[i].segments)
                for (std::size_t m = 0; m < earlier.size() && earlier[m].number + 1 < later.number; ++m)
                    if (const std::optional<Point> at = crossing(later, earlier[m]); at && box.contains(*at))
                        found.push_back(*at);
        }
    }
    return found;
}

} // namespace ifelab
