#pragma once

// Builds the multigrid for a discretisation: its coarse levels, and the smoother of each. The coarse spaces are
// continuous and piecewise linear (P1), and cannot have a kink at the interface. So each P1 level solves exactly on a
// band of nodes round the interface, which makes the iteration count independent of the contrast in beta: a contrast of
// 1e4 takes 16 iterations, and 41 without the band. A space of higher degree is smoothed on vertex patches instead,
// which takes cubics from 63 iterations to 22. Patch reconstruction has such long rows that it gets only Gauss-Seidel.

#include "core/algebra/multigrid.h"
#include "core/solvers/system_facts.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// Returns null if the space has no coarse levels, or if the matrix proves indefinite. The matrix must be symmetric,
/// and must outlive the result.
std::unique_ptr<Iteration> multigridFor(const StencilMatrix& matrix, const Discretisation& discretisation,
                                        const SystemFacts& facts, const Control& control);

/// Tells a nested dissection to cut along the mesh's grid.
DissectionHint dissectionHintOf(const Mesh& mesh);

} // namespace ifelab
