#pragma once

#include <Eigen/Core>

namespace ifelab {

/// The cross product in the plane: positive if b lies to the left of a.
inline double wedge(const Eigen::Vector2d& a, const Eigen::Vector2d& b) {
    return a.x() * b.y() - a.y() * b.x();
}

} // namespace ifelab
