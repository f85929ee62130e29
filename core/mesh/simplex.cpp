#include "core/mesh/simplex.h"

#include <Eigen/Geometry>

namespace ifelab {

Point Simplex::centroid() const {
    Point sum = Point::Zero();
    for (const Point& corner : points())
        sum += corner;
    return sum / (dimension + 1);
}

double Simplex::measure() const {
    if (dimension == 1)
        return edge(0, 1).norm();
    const Point normal = edge(0, 1).cross(edge(0, 2));
    return dimension == 2 ? normal.norm() / 2 : std::abs(normal.dot(edge(0, 3))) / 6;
}

std::pair<int, int> Simplex::longestEdge() const {
    std::pair longest{0, 1};
    for (int j = 2; j <= dimension; ++j)
        for (int i = 0; i < j; ++i) // the margin keeps rounding from deciding ties
            if (edge(i, j).squaredNorm() > 1.0001 * edge(longest.first, longest.second).squaredNorm())
                longest = {i, j};
    return longest;
}

double Simplex::diameter() const {
    const auto [from, to] = longestEdge();
    return edge(from, to).norm();
}

Simplex Simplex::without(int corner) const {
    Simplex face{dimension - 1};
    for (int k = 0; k < dimension; ++k)
        face.corners[k] = corners[k < corner ? k : k + 1];
    return face;
}

Eigen::Matrix3d Simplex::barycentricGradients() const {
    Eigen::Matrix3d rows = Eigen::Matrix3d::Zero();
    const Point a = edge(0, 1);
    if (dimension == 1) {
        rows.row(0) = a / a.squaredNorm();
        return rows;
    }
    const Point b = edge(0, 2);
    const Point normal = a.cross(b);
    const Point c = dimension == 3 ? edge(0, 3) : normal;
    const double scale = 1 / normal.dot(c);
    rows.row(0) = scale * b.cross(c);
    rows.row(1) = scale * c.cross(a);
    if (dimension == 3)
        rows.row(2) = scale * normal;
    return rows;
}

} // namespace ifelab
