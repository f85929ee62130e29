#pragma once

// The curve through the points that the user placed.

#include "core/drawing/plane_box.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The cubic spline through the points of a drawn curve, in the centripetal parameter. It is periodic if the curve is
/// closed. Otherwise it is natural, and continues straight beyond its ends. Corners divide it into separate splines,
/// whose second derivative is constant on the span next to a corner. Span k runs from t = k to t = k + 1.
class Path {
public:
    /// Repeated points count once. A closed curve through two points is the circle with them as a diameter.
    explicit Path(const Curve& curve);

    bool closed() const { return closed_; }
    /// The number of distinct points that the curve had. Below two there is no path, and no spans.
    int drawnPoints() const { return drawnPoints_; }
    int spans() const { return countOf(steps_); }
    /// The index, among the curve's points, of the point at which a span starts.
    int startOf(int span) const { return starts_[std::min(span, countOf(starts_) - 1)]; }
    Point at(double t) const;
    /// The Bézier points of a span.
    std::array<Point, 4> controlsOf(int span) const;
    std::vector<Point> polyline(int pointsPerSpan) const;

private:
    void fit(const std::vector<bool>& sharp);

    bool closed_;
    int drawnPoints_ = 0;
    std::vector<Point> knots_;                     ///< for a closed curve, with the first again at the end
    std::vector<std::array<Point, 2>> curvatures_; ///< second derivatives at both ends of each span
    std::vector<double> steps_;                    ///< the length of each span in the centripetal parameter
    std::vector<int> starts_;
};

inline double distanceToSegment(const Point& point, const Point& from, const Point& to) {
    return offsetFromSegment(point.head<2>(), from.head<2>(), to.head<2>()).norm();
}

} // namespace ifelab
