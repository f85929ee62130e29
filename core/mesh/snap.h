#pragma once

// Snaps a point that the user places to the mesh, so that a drawn interface can follow mesh lines exactly.

#include "core/mesh/mesh.h"

#include <optional>

namespace ifelab {

/// In the plane: the mesh's vertex within `reach` of a point, or else the nearest place on an edge within half of that.
/// A vertex, and the fixed coordinate of a horizontal or vertical edge, are returned without any rounding.
std::optional<Point> snapToMesh(const Mesh& mesh, const Point& point, double reach);

} // namespace ifelab
