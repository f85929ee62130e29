#pragma once

// Coarse levels from the coordinates of the vertices alone.
//
// Each vertex is the middle of an edge, a face or a box of vertices that are older. A level drops every vertex that is
// no corner for one that is left, and interpolates it. So it coarsens everywhere at once, however the mesh is graded,
// and the levels shrink as fast as on a lattice. Vertices on the walls are treated like any others.

#include "core/solvers/transfer.h"

#include <optional>

namespace ifelab {

/// The hat functions that are not zero at a place in a box, which is split into Kuhn simplices round one diagonal.
struct KuhnHats {
    /// Of each hat's corner: bit k is set if it lies at the upper end of axis k.
    std::array<int, 4> corners{};
    std::array<double, 4> values{};
    int count = 0;

    /// `local` runs from 0 to 1. The diagonal starts at the corner `start`.
    KuhnHats(const Point& local, int dimension, int start);
};

/// Levels for values at some vertices of a mesh that is structured, or bisected from a structured one. `unknownAt`
/// numbers those vertices, and has `none` for the others. Gives nothing if the vertices do not lie on halvings of the
/// grid's lines, down to `finest` of a square.
std::optional<Transfers> dyadicTransfers(const Grid& grid, Diagonal diagonal, double finest, Points vertices,
                                         std::vector<Id> unknownAt, const Control& control);

} // namespace ifelab
