#pragma once

// Coarse P1 levels for a structured or bisected mesh, from the coordinates of its vertices alone.
//
// Each vertex is the middle of an edge, a face or a box whose corners are older vertices: its parents. A level drops
// every vertex that is no parent of one that is left, and interpolates it from its parents. So the mesh coarsens
// everywhere at once, however it is graded, and the levels shrink as fast as on a lattice. Vertices on the walls are
// treated like any others.

#include "core/algebra/transfer.h"
#include "core/mesh/mesh.h"

#include <optional>

namespace ifelab {

/// The nonzero weights of linear interpolation at a place in a box, which is split into Kuhn simplices round one
/// diagonal.
struct KuhnWeights {
    /// The corner that has each weight. Bit k is set if it lies at the upper end of axis k.
    std::array<int, 4> corners{};
    std::array<double, 4> values{};
    int count = 0;

    /// `local` runs from 0 to 1. The diagonal starts at the corner `start`.
    KuhnWeights(const Point& local, int dimension, int start);
};

/// The unknowns are values at some of the vertices. `unknownAt` numbers those vertices, and has `none` for the others.
/// Returns nothing unless all vertices lie on repeated halvings of the grid's lines, down to `finest` of a square.
std::optional<Transfers> dyadicTransfers(const Grid& grid, double finest, Points vertices, std::vector<Id> unknownAt,
                                         const Control& control);

} // namespace ifelab
