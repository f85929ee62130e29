#pragma once

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The cubic spline through the points of a drawn curve, in the centripetal parameter. It is periodic if the curve is
/// closed. Otherwise it is natural, and continues straight beyond its ends. Corners part it into splines of their own,
/// which keep their second derivative over the last span. Span k runs from t = k to t = k + 1.
class Path {
public:
    /// Repeated points count once. A closed curve through two points is the circle with them as a diameter.
    explicit Path(const Curve& curve);

    bool closed() const { return closed_; }
    /// The number of distinct points that the curve had. Below two there is no path, and no spans.
    int drawnPoints() const { return drawnPoints_; }
    int spans() const { return countOf(steps_); }
    /// The place among the curve's points of the one at which a span starts.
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
    std::vector<std::array<Point, 2>> curvatures_; ///< at both ends of each span
    std::vector<double> steps_;
    std::vector<int> starts_;
};

double distanceToSegment(const Point& point, const Point& from, const Point& to);

} // namespace ifelab
