#include "core/drawing/drawing.h"

#include "core/base/error.h"
#include "core/drawing/drawn_fit.h"

namespace ifelab {

namespace {

/// Whether two stretches of the boundary face each other across less than a hundredth of the box.
bool hasThinPart(const DrawnDistance& distance, const Box& rectangle) {
    const double reach = rectangle.longestSide() / 200;
    for (const Bezier& edge : distance.region().boundary()) {
        for (int k = 0, count = 1 + static_cast<int>(std::min(edge.chord() / reach / 4, 50.0)); k < count; ++k) {
            const double t = (k + 0.5) / count;
            if (std::abs(edge.curvature(t)) * reach > 0.25 || !rectangle.contains({edge.at(t).x(), edge.at(t).y(), 0}))
                continue;
            for (const double step : {-reach, reach}) {
                const PlanePoint probe = edge.at(t) + step * edge.normal(t);
                PlaneFunction::Jet jet{};
                distance.evaluate(probe.x(), probe.y(), 1, jet);
                if (jet[0] / step < 0.9)
                    return true;
            }
        }
    }
    return false;
}

} // namespace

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
    if (hasCorners || points > mostFittedPoints ||
        (region.hasOverlaps() ? paths.size() > 1 : hasThinPart(*distance, rectangle)))
        return {distance, faults};
    const std::shared_ptr<const PlaneFunction> fit = fitLevelSet(curves, *distance, rectangle, faults);
    return {fit, faults};
}

} // namespace ifelab
