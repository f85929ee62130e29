#include "core/drawing/drawn_distance.h"

#include "core/base/plane.h"
#include "core/drawing/drawn_zero.h"

#include "core/drawing/drawn_runs.h"
#include "core/drawing/edge_bounds.h"
#include <optional>

namespace ifelab {
namespace {

/// A part of an edge, as its chord and a bound on its distance from the chord.
struct ChordStrip {
    PlanePoint from;
    PlanePoint to;
    double width = 0;
};

ChordStrip stripOf(const Bezier& shape, const Interval& part) {
    const double bend =
        shape.straight() ? 0 : std::max(shape.acceleration(part.low).norm(), shape.acceleration(part.high).norm());
    return {shape.at(part.low), shape.at(part.high), bend * part.radius() * part.radius() / 2};
}

/// Bounds the gradient of the distance in a box, by the normals of all edges and corners that may be nearest somewhere.
class SlopeSearch {
public:
    /// No point of the box is further than `reach` from the boundary, of which `known` is a part.
    SlopeSearch(const PlaneBox& box, double reach, const ChordStrip& known)
        : box_(box), corners_(box.corners()), reach_(reach) {
        for (int k = 0; k < 4; ++k)
            furthest_[k] = offsetFromSegment(corners_[k], known.from, known.to).norm() + known.width;
    }

    void add(const Bezier& shape) {
        const std::optional<Interval> feet = feetOn(shape, box_, reach_);
        if (feet && mayBeNearest(stripOf(shape, *feet)))
            include(normalsOver(shape, *feet));
    }

    void add(const BoundaryCorner& corner) {
        const auto isPassed = [&](const PlanePoint& arrival) {
            return extentAlong(box_, corner.at, arrival).high >= 0;
        };
        if (std::ranges::all_of(corner.arrivals, isPassed) && mayBeNearest({corner.at, corner.at}))
            include(corner.slopes);
        holdsCorner_ = holdsCorner_ || box_.contains(corner.at);
    }

    Slopes slopes() const { return slopes_[0].low <= slopes_[0].high ? slopes_ : anySlopes; }
    bool holdsCorner() const { return holdsCorner_; }

private:
    /// Whether a strip may be nearer than the known one. The distance from a segment is convex, so it lies above its
    /// tangent plane, and it is enough to compare that plane at the corners of the box.
    bool mayBeNearest(const ChordStrip& strip) const {
        const PlanePoint offset = offsetFromSegment(box_.centre(), strip.from, strip.to);
        const PlanePoint away = offset.normalized();
        for (int k = 0; k < 4; ++k)
            if (away.dot(offset + (corners_[k] - box_.centre())) - strip.width <= furthest_[k] + 1e-6 * reach_)
                return true;
        return false;
    }

    void include(const Slopes& more) { slopes_ = hull(slopes_, more); }

    PlaneBox box_;
    std::array<PlanePoint, 4> corners_;
    double reach_;
    std::array<double, 4> furthest_{};
    Slopes slopes_ = noSlopes;
    bool holdsCorner_ = false;
};

bool continuesSmoothly(const Bezier& earlier, const Bezier& later, double size) {
    const double bend = earlier.curvature(1);
    return (earlier.tangent(1) - later.tangent(0)).norm() < 1e-9 &&
           std::abs(bend - later.curvature(0)) < 1e-5 * (std::abs(bend) + 1 / size);
}

} // namespace

DrawnDistance::DrawnDistance(DrawnRegion region, Box rectangle)
    : region_(std::move(region)), rectangle_(std::move(rectangle)), tree_(treeOf(region_.boundary())) {
    for (const Bezier& piece : region_.boundary())
        edges_.push_back({piece});
    for (Id edge = 0; edge < countOf(edges_); ++edge)
        for (const int end : {0, 1})
            if (edges_[edge].corners[end] == none)
                joinEnd(edge, end);
}

/// Links one end of an edge to its smooth continuation, or else makes a corner of all the ends that meet there.
void DrawnDistance::joinEnd(Id edge, int end) {
    const PlanePoint place = edges_[edge].shape.at(end);
    const double near = 2 * region_.resolution();
    std::vector<std::pair<int, Id>> meeting; // ends and their edges
    tree_.forMeeting(PlaneBox::at(place).grown(near), [&](Id other) {
        for (const int itsEnd : {0, 1})
            if ((edges_[other].shape.at(itsEnd) - place).norm() <= near)
                meeting.emplace_back(itsEnd, other);
    });
    std::ranges::sort(meeting);
    BoundaryCorner corner{place, {}, anySlopes};
    if (meeting.size() == 2 && meeting[0].first != meeting[1].first) {
        BoundaryEdge& earlier = edges_[meeting[1].second];
        const Bezier& later = edges_[meeting[0].second].shape;
        if (continuesSmoothly(earlier.shape, later, rectangle_.longestSide())) {
            earlier.next = meeting[0].second;
            return;
        }
        corner.slopes = slopesBetween(earlier.shape.normal(1), later.normal(0));
    }
    for (const auto& [itsEnd, other] : meeting) {
        corner.arrivals.emplace_back((2 * itsEnd - 1) * edges_[other].shape.tangent(itsEnd));
        edges_[other].corners[itsEnd] = countOf(corners_);
    }
    corners_.push_back(std::move(corner));
}

DrawnDistance::Foot DrawnDistance::footOf(const PlanePoint& point) const {
    Foot foot;
    tree_.forNear(point, foot.distance, [&](Id edge) {
        const Bezier& shape = edges_[edge].shape;
        if (!shape.straight() &&
            offsetFromSegment(point, shape.from(), shape.to()).norm() - shape.bulge() > foot.distance)
            return;
        const double t = shape.nearest(point);
        if (const double distance = (point - shape.at(t)).norm(); distance < foot.distance)
            foot = {edge, t, distance};
    });
    return foot;
}

PlaneFunction::Jet DrawnDistance::jetAt(const PlanePoint& point, const Foot& foot, int count) const {
    // An edge that two curves share lies inside the region, but a point exactly on it may belong to neither curve. So
    // the sign is taken a little way off, within the distance that is known to be free of boundary.
    const auto sign = [&] {
        return region_.contains(point + std::min(foot.distance, rectangle_.longestSide()) * PlanePoint(0.3183, 0.2718))
                   ? -1
                   : 1;
    };
    if (foot.edge == none)
        return {sign() * rectangle_.longestSide()};
    const BoundaryEdge& edge = edges_[foot.edge];
    const PlanePoint offset = point - edge.shape.at(foot.t);
    PlanePoint normal = edge.shape.normal(foot.t);
    double value = normal.dot(offset);
    double bend = 0; // the curvature of the contour through the point
    const bool atCorner = (foot.t == 0 && edge.corners[0] != none) || (foot.t == 1 && edge.corners[1] != none);
    if (atCorner && foot.distance > 4 * epsilon * point.norm()) {
        value = sign() * foot.distance;
        normal = offset / value;
        bend = 1 / value;
    } else if (count == jetSize) {
        const double curvature = edge.shape.curvature(foot.t);
        bend = curvature / std::max(1 + curvature * value, 1e-9);
    }
    const double x = normal.x();
    const double y = normal.y();
    return {value, x, y, bend * y * y, -bend * x * y, bend * x * x};
}

void DrawnDistance::evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                                 std::ptrdiff_t stride) const {
    for (int i = 0; i < points; ++i) {
        const PlanePoint point(xs[i], ys[i]);
        const Jet jet = jetAt(point, footOf(point), count);
        for (int k = 0; k < count; ++k)
            jets[i + k * stride] = jet[k];
    }
}

std::array<Interval, 3> DrawnDistance::enclose(const Interval& x, const Interval& y) const {
    const double radius = PlanePoint(x.radius(), y.radius()).norm();
    if (!std::isfinite(radius))
        return {{{-infinity, infinity, true}, anySlopes[0], anySlopes[1]}};
    const PlanePoint centre(x.middle(), y.middle());
    const Foot foot = footOf(centre);
    const double value = jetAt(centre, foot, 1)[0];
    const double rounding = 16 * epsilon * (centre.norm() + rectangle_.longestSide());
    if (foot.distance > radius + rounding) // away from the interface, coarse bounds on the slopes suffice
        return {{{value - radius, value + radius}, anySlopes[0], anySlopes[1]}};

    const PlaneBox box = PlaneBox{{x.low, y.low}, {x.high, y.high}}.grown(rounding);
    const double reach = foot.distance + radius + 2 * rounding;
    const Bezier& nearest = edges_[foot.edge].shape;
    SlopeSearch search(box, reach, stripOf(nearest, feetOn(nearest, box, reach).value_or(Interval{foot.t, foot.t})));
    tree_.forNear(centre, reach + radius, [&](Id k) {
        search.add(edges_[k].shape);
        for (const Id corner : edges_[k].corners)
            if (corner != none)
                search.add(corners_[corner]);
    });
    const Slopes slopes = search.slopes();
    const double drift = std::min(radius, slopes[0].magnitude() * x.radius() + slopes[1].magnitude() * y.radius());
    return {{{value - drift, value + drift, search.holdsCorner()}, slopes[0], slopes[1]}};
}

std::vector<std::shared_ptr<const PlaneFunction>> DrawnDistance::branchesIn(const Interval& x,
                                                                            const Interval& y) const {
    std::vector<Id> near;
    const PlaneBox box = PlaneBox{{x.low, y.low}, {x.high, y.high}}.grown(region_.resolution());
    tree_.forMeeting(box, [&](Id edge) { near.push_back(edge); });
    std::ranges::sort(near);
    return runsOf(edges_, near);
}

std::shared_ptr<const PlaneFunction> DrawnDistance::smoothZero() const {
    return smoothZeroOf(*this, edges_, corners_, rectangle_);
}

} // namespace ifelab
