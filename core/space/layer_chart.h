#pragma once

#include "core/geometry/branch.h"
#include "core/polynomials/piece.h"

namespace ifelab {

/// Coordinates that follow a curved layer. The first are straight, along the tangents at one point. The last is the
/// height a above a sheet, measured along the normal at that point. Between two sheets it is a / (a + b), with b the
/// depth below the second, times a typical thickness. A polynomial in these can be constant on both sheets, which one
/// in x cannot, and would lock on a thin layer of high contrast.
class LayerChart : public Chart {
public:
    /// A smooth sheet. If its branch has two, `ridgeSign` says on which side of the ridge this one lies.
    struct Sheet {
        Branch branch;
        int ridgeSign = 0;

        /// The sheet of a branch that passes through a point.
        static Sheet through(Branch branch, const Point& point);
    };

    /// `up` is normal to the lower sheet near `origin`, points into the layer, and is as long as the cell.
    LayerChart(int dimension, const Point& origin, Point up, Sheet lower, std::optional<Sheet> upper = {});

    Local at(const Point& point) const override;
    Point secondDerivative(const Point& point, const Point& direction) const override;
    Point laplacian(const Point& point, const Local& there) const override;
    std::string legend(bool latex) const override;

    /// The distances a and b at a point, in units of `up`. Without an upper sheet b is 0. Both are NaN unless the
    /// sheets are found there, and are fairly level.
    std::array<double, 2> distancesAt(const Point& point) const;

private:
    /// The distance of a point above a sheet, and its gradient.
    Sample heightAbove(const Sheet& sheet, const Point& point) const;

    int dimension_;
    Point origin_;
    Point up_;
    Eigen::Matrix3d axes_;
    Sheet lower_;
    std::optional<Sheet> upper_;
    double thickness_ = 1;
};

} // namespace ifelab
