#include "core/geometry/arc.h"

#include "core/base/error.h"
#include "core/geometry/roots.h"

namespace ifelab {
namespace {

Point tangentAt(const LevelSet& levelSet, const Point& point) {
    const Point normal = levelSet.at(point).gradient.stableNormalized();
    return {-normal.y(), normal.x(), 0};
}

/// Takes one midpoint step along the tangent, and then Newton steps back onto the curve.
std::optional<Point> advance(const LevelSet& levelSet, const Point& from, double step) {
    const Point start = tangentAt(levelSet, from);
    Point point = from + step * tangentAt(levelSet, from + step / 2 * start);
    for (int iteration = 0; iteration < 8 && point.allFinite(); ++iteration) {
        const Sample sample = levelSet.at(point);
        const double steepness = sample.gradient.stableNorm();
        point -= sample.value / steepness * (sample.gradient / steepness);
        if (sample.sign == 0)
            return point.allFinite() && tangentAt(levelSet, point).dot(start) > 0.8 ? std::optional(point)
                                                                                    : std::nullopt;
    }
    return std::nullopt;
}

} // namespace

std::vector<ArcEnd> arcEnds(const CutMesh& geometry, Id cell) {
    const LevelSet& levelSet = geometry.levelSetIn(cell);
    const std::vector<Point> corners = geometry.mesh().corners(cell);
    // Where each stretch of one sign begins, counter-clockwise round the cell.
    std::vector<std::pair<Point, int>> starts;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const Point& from = corners[k];
        const Point& to = corners[(k + 1) % corners.size()];
        double t = 0;
        for (const SignStretch& stretch : signStretches(levelSet, from, to))
            starts.emplace_back(from + std::exchange(t, stretch.end) * (to - from), stretch.sign);
    }
    std::vector<ArcEnd> ends;
    int before = starts.back().second;
    for (const auto& [point, sign] : starts)
        if (std::exchange(before, sign) * sign < 0)
            ends.push_back({point, -sign});
    return ends;
}

std::vector<Point> followArc(const LevelSet& levelSet, const ArcEnd& start, const std::vector<double>& distances) {
    constexpr int stepsBetween = 2;
    std::vector<Point> points;
    std::optional<Point> point = start.at;
    double reached = 0;
    try {
        for (const double distance : distances) {
            for (int step = 0; step < stepsBetween && point; ++step)
                point = advance(levelSet, *point, start.sense * (distance - reached) / stepsBetween);
            if (!point)
                break;
            points.push_back(*point);
            reached = distance;
        }
    } catch (const Error&) { // the curve left the box for a place where the level set is undefined
    }
    return points;
}

Rule arcBeyond(const LevelSet& levelSet, const ArcEnd& end, double length, int count) {
    const Rule& gauss = referenceRule(1, count);
    std::vector<double> distances;
    for (const Point& place : gauss.points)
        distances.push_back(length * place.x());
    Rule rule;
    for (const Point& point : followArc(levelSet, end, distances))
        rule.add(point, length * gauss.weights[rule.size()], levelSet.at(point).gradient.stableNormalized());
    return rule;
}

} // namespace ifelab
