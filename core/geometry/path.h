#pragma once

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The cubic spline through the points of a drawn curve, in the centripetal parameter. It is periodic if the curve is
/// closed. Otherwise it is natural, and continues straight beyond its ends. Span k runs from t = k to t = k + 1.
class Path {
public:
    /// Repeated points count once. A closed curve through two points is the circle with them as a diameter.
    explicit Path(const Curve& curve);

    bool closed() const { return closed_; }
    /// The number of distinct points that the curve had. Below two there is no path, and no spans.
    int drawnPoints() const { return drawnPoints_; }
    int spans() const { return countOf(steps_); }
    Point at(double t) const;
    std::vector<Point> polyline(int pointsPerSpan) const;

private:
    void fit();

    bool closed_;
    int drawnPoints_ = 0;
    std::vector<Point> knots_; ///< for a closed curve, with the first again at the end
    std::vector<Point> curvatures_;
    std::vector<double> steps_;
};

double distanceToSegment(const Point& point, const Point& from, const Point& to);

/// A smooth curve with few handles that keeps within `tolerance` of a freehand stroke.
Curve fitStroke(const std::vector<Point>& stroke, bool closed, double tolerance);

} // namespace ifelab
