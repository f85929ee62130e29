#pragma once

#include "core/analysis/errors.h"
#include "core/files/table.h"

namespace ifelab {

/// The solution at one point of a line.
struct ProfilePoint {
    double distance = 0;
    Point at;
    Side side = Minus;
    double value = 0;
    double flux = 0; ///< beta du/ds along the line
    double trueValue = 0;
    double trueFlux = 0;
};

/// Where the line passes into another material there are two points, one for each. A void has just its two ends, with
/// NaN. The ends are moved into the box.
std::vector<ProfilePoint> profile(const Solution& solution, const ReferenceSolution& reference, Point from, Point to);

Table profileTable(const std::vector<ProfilePoint>& points, const Scene& scene, bool withReference);

} // namespace ifelab
