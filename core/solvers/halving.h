#pragma once

// Transfers on a structured mesh with Dirichlet walls, which store no matrix and keep the streaks on every level.
//
// This is a fast path: with the general transfers of dyadic.h, a million linear unknowns in 2D take 2.8 times as long.

#include "core/algebra/transfer.h"
#include "core/mesh/mesh.h"

namespace ifelab {

/// The unknowns must be the grid's inner vertices, numbered along x first. Each streak of the matrix must lie inside
/// one line of the grid, clear of both its ends.
Transfers halvingsOf(const Grid& grid);

} // namespace ifelab
