#include "core/drawing/edge_bounds.h"

#include "core/base/plane.h"

namespace ifelab {

Slopes slopesBetween(const PlanePoint& a, const PlanePoint& b) {
    if (a.dot(b) < -1 + 1e-12)
        return anySlopes;
    Slopes slopes;
    for (int axis = 0; axis < 2; ++axis) {
        slopes[axis] = {std::min(a[axis], b[axis]), std::max(a[axis], b[axis])};
        if (const double first = a[1 - axis], second = b[1 - axis]; first * second < 0) { // the arc passes this axis
            const double pole = std::copysign(1.0, a[axis] * std::abs(second) + b[axis] * std::abs(first));
            slopes[axis] = hull(slopes[axis], {pole, pole});
        }
    }
    return slopes;
}

Interval extentAlong(const PlaneBox& box, const PlanePoint& origin, const PlanePoint& direction) {
    const double middle = direction.dot(box.centre() - origin);
    const double radius = direction.cwiseAbs().dot(box.max - box.min) / 2;
    return {middle - radius, middle + radius};
}

std::optional<Interval> feetOn(const Bezier& shape, const PlaneBox& box, double reach) {
    Interval speed{infinity, 0};
    double lean = 0; // the sine of the largest angle between the edge and its chord
    for (const PlanePoint& velocity : shape.velocitiesOver(0, 1)) {
        speed = hull(speed, {velocity.dot(shape.along()), velocity.dot(shape.along())});
        lean = std::max(lean, std::abs(wedge(shape.along(), velocity.normalized())));
    }
    if (!(speed.low > 0))
        return Interval{0, 1};
    const double t = shape.nearest(box.centre());
    const Interval extent = extentAlong(box, shape.at(t), shape.along());
    const double back = extent.low - lean * reach;
    const double ahead = extent.high + lean * reach;
    const Interval feet{std::max(0.0, t + back / (back < 0 ? speed.low : speed.high)),
                        std::min(1.0, t + ahead / (ahead > 0 ? speed.low : speed.high))};
    return feet.low <= feet.high ? std::optional(feet) : std::nullopt;
}

Slopes normalsOver(const Bezier& shape, const Interval& part) {
    if (shape.straight())
        return slopesBetween(shape.normal(0), shape.normal(0));
    std::array<PlanePoint, 3> normals = shape.velocitiesOver(part.low, part.high);
    for (PlanePoint& each : normals)
        each = PlanePoint(each.y(), -each.x()).normalized();
    return hull(slopesBetween(normals[0], normals[1]), slopesBetween(normals[1], normals[2]));
}

} // namespace ifelab
