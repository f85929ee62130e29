#pragma once

#include "core/assembly/jump_terms.h"

namespace ifelab {

/// The terms of a discretised problem, as blocks. The matrix, the load and the flows through the walls are three sums
/// of those blocks.
struct WeakForm {
    /// Computes all the terms but those on cells.
    WeakForm(const Problem& problem, const Discretisation& discretisation, Reach reach, const Control& control);

    /// Adds the blocks of these cells.
    void addCells(const std::vector<Id>& chosen, const Control& control);

    const Space& space;
    CellTerms cells;
    Blocks blocks;
};

/// A piece of a face in a Neumann or Robin wall, or a facet of such a surface.
struct WallPart {
    int wall;
    Facet facet;
    bool isRough; ///< whether its data needed a finer rule
};

/// Lists the pieces on which those conditions add anything. An uncut face has `count` points in each direction.
std::vector<WallPart> wallPartsOf(const Problem& problem, const CutMesh& geometry, int count);

} // namespace ifelab
