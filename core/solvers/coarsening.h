#pragma once

// The transfers from a space down to P1 spaces on ever coarser meshes. The coarse functions vanish on the walls that
// have fixed unknowns, and are free on the others.

#include "core/algebra/transfer.h"
#include "core/solvers/system_facts.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// For a reconstructed space, or one of degree 1 with one set of nodes. Returns none if the
/// mesh is graded but does not descend from a structured one.
Transfers transfersToCoarserMeshes(const Space& space, const Control& control);

/// For any other space, whose first coarse level is P1 on its own mesh. `firsts` are those of its StencilMatrix.
Transfers transfersThroughOwnMesh(const Discretisation& discretisation, const std::vector<Id>& firsts,
                                  const SystemFacts& facts, const Control& control);

} // namespace ifelab
