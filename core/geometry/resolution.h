#pragma once

// Finds the cells in which the interface is finer than the mesh.

#include "core/geometry/cut_mesh.h"

namespace ifelab {

/// The cut cells that hold a feature finer than the mesh: a corner, a crossing, a bubble, a layer that one piece lies
/// on both sides of, or a bend whose radius is below half a square's side. Their integrals are still accurate, but one
/// polynomial a piece cannot follow the solution there.
std::vector<Id> underResolvedCells(const CutMesh& geometry);

/// Whether the interface in a cell faces both ways, as the two sides of a layer or of a sharp wedge do.
bool hasOpposedSheets(const Rule& interface);

} // namespace ifelab
