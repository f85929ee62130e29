#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"

namespace ifelab {

/// Smaller simplices that fill a face in a wall, where a Gauss rule would miss something of its typed data: a spike, a
/// pole, a crease or a jump. Empty for any other face.
std::vector<Simplex> wallTiles(const Problem& problem, const Mesh& mesh, Id cell, int face);

/// If a Dirichlet value has a feature that lies between the vertices, which alone are sure to read it.
std::optional<Notice> hiddenValueWarning(const Problem& problem, const CutMesh& geometry);

} // namespace ifelab
