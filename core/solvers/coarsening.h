#pragma once

#include "core/problem/problem.h"
#include "core/solvers/transfer.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The levels below a reconstructed space, or one of degree 1 with one set of nodes: ever coarser hats. They vanish on
/// the walls that have fixed unknowns, and are free on the others. Empty for a mesh that is graded, but not from a
/// structured one.
Transfers coarseningsOf(const Space& space, Diagonal diagonal, const Control& control);

/// The same for any other space, by way of the hats of its own mesh. `firsts` are those of its matrix's streaks.
Transfers coarseningsByHats(const Problem& problem, const Discretisation& discretisation, const std::vector<Id>& firsts,
                            Diagonal diagonal, const Control& control);

} // namespace ifelab
