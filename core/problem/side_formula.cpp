#include "core/problem/side_formula.h"

namespace ifelab {

SideFormula::SideFormula(Expression typed, Side side, const Surroundings& surroundings)
    : typed_(typed), expression_(typed), box_(surroundings.box) {
    const auto isClearOfWalls = [&](const Point& point) {
        return (point - box_.min).cwiseMin(box_.max - point).head(surroundings.dimension).minCoeff() >
               surroundings.skin();
    };
    const auto isClearOfCorners = [&](const Point& point, int sign) { // where the slope says nothing of the distance
        return std::ranges::all_of(
            std::array{Point(1, 0.3, 0), Point(-0.3, 1, 0), Point(-1, -0.3, 0), Point(0.3, -1, 0)},
            [&](const Point& step) {
                return surroundings.levelSet->at(point + 0.9 * surroundings.skin() * step).sign == sign;
            });
    };
    std::vector<Singularity> onInterface;
    for (const Singularity& each : singularitiesOf(typed, box_)) {
        std::size_t shared = 0;
        Singularity inner{each.node, each.op, each.locus, {}};
        for (const Point& point : each.samples) {
            const Sample phi = surroundings.levelSet->at(point);
            const double steepness = phi.gradient.stableNorm();
            if (phi.sign == 0 || (std::isfinite(steepness) && std::abs(phi.value) <= surroundings.skin() * steepness))
                ++shared;
            else if (sideOfSign(phi.sign) == side && isClearOfWalls(point) && isClearOfCorners(point, phi.sign))
                inner.samples.push_back(point);
        }
        if (!inner.samples.empty())
            inside_.push_back(std::move(inner));
        if (shared >= std::min<std::size_t>(3, each.samples.size())) // not where it merely crosses the interface
            onInterface.push_back(each);
    }
    if (!onInterface.empty())
        expression_ = anchored(typed, onInterface, side);
}

std::vector<Singularity> SideFormula::breaksOf(Break kind) const {
    std::vector<Singularity> found = inside_;
    for (Singularity& each : found) {
        const std::vector<Break> breaks = breaksAt(typed_, each.samples, box_);
        const std::vector<Point> samples = std::exchange(each.samples, {});
        for (std::size_t k = 0; k < breaks.size(); ++k)
            if (breaks[k] == kind)
                each.samples.push_back(samples[k]);
    }
    std::erase_if(found, [](const Singularity& each) { return each.samples.empty(); });
    return found;
}

std::vector<Point> SideFormula::placesOf(Break kind, const Partition& partition, Side side) const {
    std::vector<Point> places;
    for (const Singularity& each : breaksOf(kind))
        std::ranges::copy_if(each.samples, std::back_inserter(places),
                             [&](const Point& point) { return partition.sideAt(point) == side; });
    return places;
}

} // namespace ifelab
