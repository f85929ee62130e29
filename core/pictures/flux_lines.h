#pragma once

// Lines that show the flux, -beta grad u_h, in the plane or within a slice.

#include "core/pictures/tessellation.h"
#include "core/solution/solution.h"

namespace ifelab {

/// Arrows on a regular grid, with lengths that grow as the square root of the flux.
Segments fluxArrows(const Solution& solution, const Slice& slice);

/// Evenly spaced streamlines, each with an arrowhead.
Segments streamlines(const Solution& solution, const Slice& slice, const Control& control);

} // namespace ifelab
