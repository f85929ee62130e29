#include "core/space/layer_chart.h"

namespace ifelab {

LayerChart::Sheet LayerChart::Sheet::through(Branch branch, const Point& point) {
    const int sign = !branch.ridge ? 0 : branch.ridge->at(point).value < 0 ? -1 : 1;
    return {std::move(branch), sign};
}

LayerChart::LayerChart(int dimension, const Point& origin, Point up, Sheet lower, std::optional<Sheet> upper)
    : dimension_(dimension), origin_(origin), up_(std::move(up)), axes_(Eigen::Matrix3d::Zero()),
      lower_(std::move(lower)), upper_(std::move(upper)) {
    int axis = 2;
    if (dimension == 3)
        up_.cwiseAbs().minCoeff(&axis);
    const Point tangent = cross(Point::Unit(axis), up_).normalized();
    axes_.row(0) = tangent;
    if (dimension == 3)
        axes_.row(1) = cross(up_, tangent).normalized();
    if (upper_)
        thickness_ = heightAbove(lower_, origin).value - heightAbove(*upper_, origin).value;
}

/// The sign is zero if the sheet was found.
Sample LayerChart::heightAbove(const Sheet& sheet, const Point& point) const {
    const Root root = sheet.branch.ridge ? sheet.branch.ridge->sheetAlong(point, up_, sheet.ridgeSign)
                                         : rootAlong(*sheet.branch.levelSet, point, up_);
    const double slope = root.sample.gradient.dot(up_) / up_.norm();
    const bool isFound = sheet.branch.levelSet->isFlat() ||
                         std::abs(root.sample.value / slope) <
                             1e3 * sheet.branch.levelSet->tolerance() + 1e-6 * std::abs(root.t) * up_.norm();
    return {-root.t * up_.norm(), root.sample.gradient / slope, isFound ? 0 : 1};
}

std::array<double, 2> LayerChart::distancesAt(const Point& point) const {
    constexpr double steepest = 2; // the secant of the sheet's tilt
    const auto checked = [&](const Sheet& sheet) {
        const Sample height = heightAbove(sheet, point);
        return height.sign == 0 && height.gradient.norm() < steepest ? height.value / up_.norm() : std::nan("");
    };
    return {checked(lower_), upper_ ? -checked(*upper_) : 0};
}

Chart::Local LayerChart::at(const Point& point) const {
    Local local{axes_ * (point - origin_), axes_};
    Sample height = heightAbove(lower_, point);
    if (upper_) {
        const Sample below = heightAbove(*upper_, point);
        const double thickness = height.value - below.value;
        const double share = height.value / thickness;
        height = {thickness_ * share,
                  thickness_ / thickness * ((1 - share) * height.gradient + share * below.gradient)};
    }
    local.at[dimension_ - 1] = height.value;
    local.jacobian.row(dimension_ - 1) = height.gradient;
    return local;
}

/// The coordinates are linear along `up`, so a step far longer than the layer is thick loses nothing.
Point LayerChart::secondDerivative(const Point& point, const Point& direction) const {
    const double step = 1e-3 * up_.norm() / direction.norm();
    return (at(point + step * direction).jacobian - at(point - step * direction).jacobian) * direction / (2 * step);
}

/// Only the tangents add anything, and one step along each gives three digits.
Point LayerChart::laplacian(const Point& point, const Local& there) const {
    const double step = 1e-3 * up_.norm();
    Point sum = Point::Zero();
    for (int axis = 0; axis + 1 < dimension_; ++axis) {
        const Point tangent = axes_.row(axis);
        sum += (at(point + step * tangent).jacobian - there.jacobian) * tangent / step;
    }
    return sum;
}

std::string LayerChart::legend(bool latex) const {
    const std::string along =
        latex ? R"(\xi \text{ along the layer, } \eta \text{ )" : "with xi along the layer and eta ";
    return along + (upper_ ? "from one of its sheets to the other" : "the height above its sheet") + (latex ? "}" : "");
}

} // namespace ifelab
