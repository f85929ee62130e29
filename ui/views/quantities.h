#pragma once

// From a result and a choice of quantity to values, colours and words.

#include "ui/document/workspace.h"
#include "ui/style/colour_scale.h"

namespace ifelab {

/// The quantity at the points of a sheet. Empty for the mesh, and for a field that the result does not have.
Vector valuesOf(const Sheet& sheet, Quantity quantity);

/// One scale for all these results, unless the display has locked one. Empty if none of them has the quantity. While a
/// run plays, `held` keeps the range of values from one frame to the next.
std::optional<ColourScale> scaleFor(const Display& display, const std::vector<const Result*>& results,
                                    std::optional<std::array<double, 2>>* held = nullptr);

QString captionFor(const Display& display, const Result& result);

/// The position, the side and the values at a point.
QString readout(const Result& result, Quantity shown, const Point& point);

} // namespace ifelab
