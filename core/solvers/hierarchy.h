#pragma once

// Every coarse level is a space of continuous piecewise linear (P1) functions, which cannot bend at the interface. So
// each P1 level solves exactly on a band of nodes round the interface, which makes the number of iterations independent
// of the contrast: at 1e4 they are 16, and 41 without the band. A space of higher degree is smoothed on vertex patches
// instead, which takes cubics from 63 iterations to 22. A reconstructed space has such long rows that it takes only the
// Gauss-Seidel sweep.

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
