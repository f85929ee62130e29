#pragma once

#include "core/base/types.h"

#include <array>

namespace ifelab {

/// A segment, triangle or tetrahedron, anywhere in space.
struct Simplex {
    int dimension = 0;
    std::array<Point, 4> corners{Point::Zero(), Point::Zero(), Point::Zero(), Point::Zero()};

    Points points() const { return Points(corners).first(dimension + 1); }
    Point edge(int from, int to) const { return corners[to] - corners[from]; }
    Point centroid() const;
    double measure() const;
    /// The ends of the longest edge.
    std::pair<int, int> longestEdge() const;
    double diameter() const;
    /// The face opposite a corner. The other corners keep their order.
    Simplex without(int corner) const;
    /// Row k is the gradient of the barycentric coordinate of corner k + 1. Rows past the dimension are zero.
    Eigen::Matrix3d barycentricGradients() const;
    /// The point with these barycentric coordinates of corners 1, 2 and 3.
    Point at(const Point& reference) const {
        return corners[0] + reference[0] * edge(0, 1) + reference[1] * edge(0, 2) + reference[2] * edge(0, 3);
    }
    /// Appends at(reference) for each of many.
    void map(Points references, std::vector<Point>& images) const {
        const Point a = edge(0, 1);
        const Point b = edge(0, 2);
        const Point c = edge(0, 3);
        for (const Point& reference : references)
            images.emplace_back(corners[0] + reference[0] * a + reference[1] * b + reference[2] * c);
    }
};

} // namespace ifelab
