#pragma once

// Points and boxes with two coordinates, in which drawings are computed.

#include "core/base/types.h"

namespace ifelab {

using PlanePoint = Eigen::Vector2d;

struct PlaneBox {
    PlanePoint min = PlanePoint::Constant(infinity);
    PlanePoint max = PlanePoint::Constant(-infinity);

    static PlaneBox at(const PlanePoint& point) { return {point, point}; }
    void include(const PlanePoint& point) { *this = {min.cwiseMin(point), max.cwiseMax(point)}; }
    PlaneBox grown(double margin) const { return {min.array() - margin, max.array() + margin}; }
    PlanePoint centre() const { return (min + max) / 2; }
    std::array<PlanePoint, 4> corners() const {
        return {min, PlanePoint(max.x(), min.y()), max, PlanePoint(min.x(), max.y())};
    }
    bool meets(const PlaneBox& other) const {
        return (min.array() <= other.max.array() && other.min.array() <= max.array()).all();
    }
    bool contains(const PlanePoint& point) const { return meets(at(point)); }
    double squaredDistance(const PlanePoint& point) const {
        return (point.cwiseMax(min).cwiseMin(max) - point).squaredNorm();
    }
};

/// The vector to a point from the nearest point of a segment.
inline PlanePoint offsetFromSegment(const PlanePoint& point, const PlanePoint& from, const PlanePoint& to) {
    const PlanePoint step = to - from;
    return point - from - std::clamp((point - from).dot(step) / (step.squaredNorm() + 1e-300), 0.0, 1.0) * step;
}

} // namespace ifelab
