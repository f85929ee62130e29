#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/polynomials/piece.h"

namespace ifelab {

/// The coordinates x = g(xi) + eta n(xi) about the interface in the plane, with xi the arc length, minus on the left.
/// With the curvature kappa = div n and J = 1 + kappa eta, grad eta = n and grad xi = g' / J.
class FrenetChart : public Chart {
public:
    /// The interface at one value of xi.
    struct Station {
        Point at;
        Point tangent;
        Point normal;
        double speed; ///< |g'|, which is 1 but for the error of the series
        double curvature;
    };

    /// Over a cut cell. Null unless the interface there is one smooth arc, whose normals cover the cell without
    /// crowding.
    static std::shared_ptr<const FrenetChart> over(const CutMesh& geometry, Id cell);

    /// From the offsets from `origin` at the Chebyshev points of a range of xi.
    FrenetChart(Point origin, const std::array<double, 2>& range, const Matrix& offsets);

    Station station(double xi) const;
    Local at(const Point& point) const override;
    Point secondDerivative(const Point& point, const Point& direction) const override;
    std::string legend(bool latex) const override;

private:
    /// Of g less the origin.
    Point derivative(int order, double xi) const;
    double footOf(const Point& point) const;
    bool suits(const CutMesh& geometry, Id cell) const;

    Point origin_;
    std::array<double, 2> range_;
    std::array<std::vector<Eigen::Vector2d>, 4> series_; ///< Chebyshev coefficients of g and three derivatives
    Point firstTangent_;
};

} // namespace ifelab
