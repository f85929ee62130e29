#include "core/drawing/drawing.h"

#include "core/base/error.h"
#include "core/drawing/drawn_distance.h"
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
    const auto levelSet = [&]() -> DrawnLevelSet {
        const bool mayFit = !hasCorners && points <= mostFittedPoints;
        if (mayFit && paths.size() == 1)
            return fitLevelSet(curves, rectangle);
        DrawnRegion region(paths, rectangle);
        if (mayFit && !region.hasOverlaps())
            return fitLevelSet(curves, rectangle);
        const std::vector<DrawingFault> ofRegion = region.faults();
        return {std::make_shared<DrawnDistance>(std::move(region), rectangle), ofRegion};
    };
    DrawnLevelSet drawn = levelSet();
    drawn.drawingFaults.insert(drawn.drawingFaults.begin(), faults.begin(), faults.end());
    return drawn;
}

} // namespace ifelab
