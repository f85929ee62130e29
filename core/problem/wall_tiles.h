#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"

namespace ifelab {

/// Divides a face in a wall into smaller simplices, if a Gauss rule would miss something of the wall's typed data
/// there: a spike, a pole, a crease or a jump. Returns nothing for any other face.
std::vector<Simplex> wallTiles(const Problem& problem, const Mesh& mesh, Id cell, int face);

/// Returns a warning if a Dirichlet value has a feature that lies between the vertices, which alone are sure to read
/// it.
std::optional<Notice> hiddenValueWarning(const Problem& problem, const CutMesh& geometry);

} // namespace ifelab
