#pragma once

// Changes to the regions of a scene, and to drawn curves wherever they are kept.

#include "core/scene/scene.h"

namespace ifelab {

/// Where a drawn curve is kept: at this index in the shape of this side, which is plus for the interface.
struct CurvePlace {
    Side side = Plus;
    int index = 0;

    bool operator==(const CurvePlace&) const = default;
};

/// The places of all the drawn curves: those of the interface, and then those of each region. The other functions here
/// number the curves in this order.
std::vector<CurvePlace> curvePlaces(const Scene& scene);

const Curve& curveOf(const Scene& scene, int curve);
Curve& curveOf(Scene& scene, int curve);

/// A region goes with its last curve. The interface's last curve gives way to a level set without a zero.
Scene withoutCurve(Scene scene, int curve);

/// Moves a curve to a region of its own, along with the curves of the same shape that lie inside it. If they are a
/// region already, that only becomes a material or a hole. If they were all of the interface, it becomes `levelSet`,
/// or absent if that is empty. Returns the region's side.
Side giveOwnRegion(Scene& scene, int curve, bool isVoid, const std::string& levelSet = {});

/// Adds a region on top of the others. It is a small ball, for the user to type over.
Scene withTypedRegion(Scene scene);

/// Replaces the interface by a region for each set of curves, named "grey 1" and so on. Regions that have these names
/// keep their data.
Scene withTracedRegions(Scene scene, const std::vector<std::vector<Curve>>& curveSets);

/// These two keep the colours of the other regions.
Scene withoutRegion(Scene scene, std::size_t region);
Scene withRegionsSwapped(Scene scene, std::size_t one, std::size_t other);

/// Sets the kind of a void's surface, and removes the formulas that this kind has no use for.
Scene withSurfaceKind(Scene scene, Side side, WallKind kind);

/// A region's own colour, or else the usual one for its place, as #rrggbb.
std::string colourOf(const Scene& scene, std::size_t region);

} // namespace ifelab
