#pragma once

// The basic types of geometry and linear algebra that all of the core uses.

#include "core/base/side.h"

#include <Eigen/Core>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace ifelab {

/// A position or direction. Plane problems keep z = 0, so that one body of code serves both dimensions.
using Point = Eigen::Vector3d;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using Points = std::span<const Point>;

/// The number of a vertex, cell or unknown.
using Id = std::int32_t;
inline constexpr Id none = -1;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

template <class Container>
Id countOf(const Container& container) {
    return static_cast<Id>(container.size());
}

inline Eigen::Map<const Vector> asVector(const std::vector<double>& values) {
    return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// A box with its sides along the axes. It is empty by default.
struct Box {
    Point min = Point::Constant(infinity);
    Point max = Point::Constant(-infinity);

    static Box around(Points points) {
        Box box;
        for (const Point& point : points)
            box.include(point);
        return box;
    }
    void include(const Point& point) {
        min = min.cwiseMin(point);
        max = max.cwiseMax(point);
    }
    Point centre() const { return 0.5 * (min + max); }
    Point extent() const { return max - min; }
    double longestSide() const { return extent().maxCoeff(); }
    Point nearestTo(const Point& point) const { return point.cwiseMax(min).cwiseMin(max); }
    /// The two boxes that a cut across the longest side gives.
    std::array<Box, 2> halves() const {
        int axis = 0;
        extent().maxCoeff(&axis);
        std::array parts{*this, *this};
        parts[0].max[axis] = parts[1].min[axis] = centre()[axis];
        return parts;
    }
    bool meets(const Box& other) const {
        return (other.max - min).minCoeff() >= 0 && (max - other.min).minCoeff() >= 0;
    }
    bool contains(const Point& point, double margin = 0) const {
        return (point - min).minCoeff() >= -margin && (max - point).minCoeff() >= -margin;
    }
};

} // namespace ifelab
