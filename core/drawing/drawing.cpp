#include "core/drawing/drawing.h"

#include "core/base/error.h"
#include "core/drawing/drawn_fit.h"

namespace ifelab {

DrawnLevelSet levelSetOfDrawing(const std::vector<Curve>& curves, const Box& rectangle) {
    constexpr std::size_t mostFittedPoints = 500;
    std::vector<Path> paths;
    std::vector<DrawingFault> faults;
    std::size_t points = 0;
    bool hasCorners = false;
    for (const Curve& curve : curves) {
        const Path& path = paths.emplace_back(curve);
        if (path.drawnPoints() < 2)
            throw badInput("interface.curves", "curve " + std::to_string(paths.size()) +
                                                   " has fewer than two different points. Add points, or remove it.");
        if (path.closed() && path.drawnPoints() == 2)
            faults.push_back(
                {path.at(0), "a closed curve has only two points, and is taken for the circle between them"});
        points += curve.points.size();
        hasCorners = hasCorners || !curve.corners.empty();
    }
    const auto distance = std::make_shared<const DrawnDistance>(DrawnRegion(paths, rectangle), rectangle);
    const DrawnRegion& region = distance->region();
    faults.insert(faults.end(), region.faults().begin(), region.faults().end());
    if (hasCorners || points > mostFittedPoints || (paths.size() > 1 && region.hasOverlaps()))
        return {distance, faults};
    const std::shared_ptr<const PlaneFunction> fit = fitLevelSet(curves, *distance, rectangle, faults);
    return {fit, faults};
}

} // namespace ifelab
