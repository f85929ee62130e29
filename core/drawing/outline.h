#pragma once

#include "core/drawing/bezier.h"
#include "core/drawing/path.h"

#include <optional>

namespace ifelab {

/// Drawn curves as fine polygons, which say on which side a point lies and how far off it is.
class Outline {
public:
    /// Open paths are continued to `reach` from the origin, and closed round their left along a circle of that radius.
    Outline(const std::vector<Path>& paths, double reach);

    double distance(const Point& point) const;
    /// -1 or 1.
    int sign(const Point& point) const;
    /// The same for points that share their y, at the cost of one.
    std::vector<int> signs(Points row) const;
    /// Where a curve crosses itself or another, within a box.
    std::vector<Point> crossings(const Box& box) const;

private:
    struct Segment {
        Eigen::Vector2d from;
        Eigen::Vector2d to;
        Id number;
    };
    /// Consecutive segments in a box, by which most searches pass them over.
    struct Stretch {
        std::vector<Segment> segments;
        PlaneBox box;

        double squaredDistance(const Eigen::Vector2d& point) const;
    };
    static void addChain(const std::vector<Point>& points, std::vector<Stretch>& stretches);
    static std::optional<Point> crossing(const Segment& a, const Segment& b);

    std::vector<Stretch> drawn_;
    std::vector<Stretch> closing_;
    bool turned_ = false;
};

/// The parameter at which the straight continuation of an open path has gone this far beyond its first or last point.
double parameterBeyond(const Path& path, bool last, double distance);

/// A polygon round the origin, at the distance of its first point.
std::vector<Point> arcCounterClockwise(const Point& from, const Point& to);

} // namespace ifelab
