#pragma once

// Multiplicative Schwarz: a smoother that solves exactly on one small patch of unknowns after another.

#include "core/algebra/multigrid.h"

namespace ifelab {

/// Each patch is a Lists of its unknowns, in the groups in which PatchSolver eliminates them. The patches come in at
/// most 64 clusters. Those of a cluster are solved in turn, and clusters that are not coupled run in parallel. The
/// matrix must outlive the smoother.
std::unique_ptr<Smoother> patchSmoother(const StencilMatrix& matrix, const std::vector<std::vector<Lists>>& clusters,
                                        const Control& control);

} // namespace ifelab
