#pragma once

#include "core/assembly/cell_terms.h"

namespace ifelab {

/// Which blocks are wanted.
enum class Reach {
    Everywhere,
    Walls, ///< at least those that lie on a wall, or have a fixed degree of freedom
};

/// Computes the terms that join pieces: those on the faces that the Form lists, on Dirichlet walls, and on the
/// interface.
Blocks jumpTermsOf(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms, Reach reach,
                   const Control& control);

} // namespace ifelab
