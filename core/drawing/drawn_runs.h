#pragma once

// The smooth branches of a drawing. Its distance has a crease in the middle of each layer and corner, and they have
// none.

#include "core/drawing/boundary.h"
#include "core/formula/plane_function.h"

namespace ifelab {

/// Joins some edges, whose numbers must ascend, into runs, and returns the signed distance from each. A run ends at a
/// corner, or before it has turned by a right angle, and goes on along its tangents from there.
///
/// A curved run may cross the continuation of the next one again, with the materials swapped. So where such runs meet,
/// the result also has the line that halves the angle between them.
std::vector<std::shared_ptr<const PlaneFunction>> runsOf(const std::vector<BoundaryEdge>& edges,
                                                         const std::vector<Id>& chosen);

} // namespace ifelab
