#pragma once

#include "core/base/types.h"

#include <array>

namespace ifelab {

/// The shape that all the cells of a mesh have. A parallelogram is an affine image of a square, which other polygons
/// are not.
enum class CellShape { Simplex, Parallelogram, Polygon };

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
    /// The corners' coordinates, as a key for maps.
    using Key = std::array<double, 12>;
    Key key() const;
    /// Divides the simplex across its longest edge, at this share of the way along it.
    std::array<Simplex, 2> halves(double share = 0.5) const;
    /// Divides a triangle or a tetrahedron evenly, in Freudenthal's way, with this many parts along each edge. Appends
    /// the new vertices to `points`, and for each small simplex the indices of its corners to `simplices`.
    void subdivide(int divisions, std::vector<Point>& points, std::vector<Id>& simplices) const;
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
        const Point origin = corners[0];
        images.resize(images.size() + references.size());
        std::transform(references.begin(), references.end(), images.end() - countOf(references),
                       [&](const Point& reference) -> Point {
                           return origin + reference[0] * a + reference[1] * b + reference[2] * c;
                       });
    }
};

inline Point cross(const Point& a, const Point& b) {
    return {a.y() * b.z() - a.z() * b.y(), a.z() * b.x() - a.x() * b.z(), a.x() * b.y() - a.y() * b.x()};
}

inline Point Simplex::centroid() const {
    Point sum = Point::Zero();
    for (const Point& corner : points())
        sum += corner;
    return sum / (dimension + 1);
}

inline double Simplex::measure() const {
    if (dimension == 1)
        return edge(0, 1).norm();
    const Point normal = cross(edge(0, 1), edge(0, 2));
    return dimension == 2 ? (normal.head<2>().isZero(0) ? std::abs(normal.z()) : normal.norm()) / 2
                          : std::abs(normal.dot(edge(0, 3))) / 6;
}

inline Eigen::Matrix3d Simplex::barycentricGradients() const {
    Eigen::Matrix3d rows = Eigen::Matrix3d::Zero();
    const Point a = edge(0, 1);
    if (dimension == 1) {
        rows.row(0) = a / a.squaredNorm();
        return rows;
    }
    const Point b = edge(0, 2);
    const Point normal = cross(a, b);
    const Point c = dimension == 3 ? edge(0, 3) : normal;
    const double scale = 1 / normal.dot(c);
    rows.row(0) = scale * cross(b, c);
    rows.row(1) = scale * cross(c, a);
    if (dimension == 3)
        rows.row(2) = scale * normal;
    return rows;
}

} // namespace ifelab
