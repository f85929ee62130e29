#pragma once

#include "core/assembly/blocks.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The facets whose terms are assembled in one block: those of a face between two cells, or a part of the interface or
/// of a surface.
struct Coupling {
    std::array<Id, 2> cells;
    int face;
    const Facet* interface;
    /// For each cell, combinations of its shape functions that are orthonormal in energy. Constants are left out. Null
    /// where the penalty needs none, and for a cell whose pieces are free.
    std::array<const Matrix*, 2> orthonormal{};
};

/// Whether a number is that of a void's surface which Nitsche's terms hold: a Dirichlet or a Robin one.
inline bool isCoupledSurface(const Problem& problem, int wall) {
    return isSurface(wall) && problem.conditionOf(wall).kind != WallKind::Neumann &&
           !problem.conditionOf(wall).isInsulated();
}

/// Writes the block of the flux term, its mirror image and the penalty. Its degrees of freedom are those of both cells,
/// in ascending order.
void writeCouplingTerm(const Problem& problem, const Space& space, const Form& form, const Coupling& coupling,
                       const Block& block);

} // namespace ifelab
