#include "core/problem/side_formula.h"

namespace ifelab {

SideFormula::SideFormula(Expression typed, Side side, const Region& region)
    : typed_(typed), expression_(typed), box_(region.box) {
    const auto isClearOfWalls = [&](const Point& point) {
        return (point - box_.min).cwiseMin(box_.max - point).head(region.dimension).minCoeff() > region.skin();
    };
    const auto isClearOfCorners = [&](const Point& point, int sign) { // where the slope says nothing of the distance
        return std::ranges::all_of(
            std::array{Point(1, 0.3, 0), Point(-0.3, 1, 0), Point(-1, -0.3, 0), Point(0.3, -1, 0)},
            [&](const Point& step) { return region.levelSet->at(point + 0.9 * region.skin() * step).sign == sign; });
    };
    std::vector<Singularity> onInterface;
    for (const Singularity& each : singularitiesOf(typed, box_)) {
        std::size_t shared = 0;
        for (const Point& point : each.samples) {
            const Sample phi = region.levelSet->at(point);
            const double steepness = phi.gradient.stableNorm();
            if (phi.sign == 0 || (std::isfinite(steepness) && std::abs(phi.value) <= region.skin() * steepness))
                ++shared;
            else if (sideOfSign(phi.sign) == side && isClearOfWalls(point) && isClearOfCorners(point, phi.sign))
                inside_.push_back(point);
        }
        if (shared >= std::min<std::size_t>(3, each.samples.size())) // not where it merely crosses the interface
            onInterface.push_back(each);
    }
    if (!onInterface.empty())
        expression_ = anchored(typed, onInterface, side);
}

std::vector<Point> SideFormula::placesOf(Break kind) const {
    const std::vector<Break> breaks = inside_.empty() ? std::vector<Break>() : breaksAt(typed_, inside_, box_);
    std::vector<Point> places;
    for (std::size_t k = 0; k < breaks.size(); ++k)
        if (breaks[k] == kind)
            places.push_back(inside_[k]);
    return places;
}

} // namespace ifelab
