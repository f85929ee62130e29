#pragma once

#include "core/mesh/mesh.h"

#include <optional>

namespace ifelab {

/// In the plane: the mesh's vertex within `reach` of a point, or else the nearest place on an edge within half of that.
/// A vertex, and the coordinate of an edge along an axis, are the mesh's own to the last bit.
std::optional<Point> snapToMesh(const Mesh& mesh, const Point& point, double reach);

} // namespace ifelab
