#pragma once

// Looks round a cut cell for further sheets of interface, which decide what shape functions it can have.

#include "core/methods/method.h"

namespace ifelab {

/// Returns the one smooth sheet in a cut cell and in its fictitious element, which has these corners. Returns null if
/// the cell's pieces must be free: if there are more than two, a void, a second sheet, or a narrow gap to a Dirichlet
/// wall.
///
/// If pieces go by side, any two materials count as having one sheet, which is then their whole level set.
std::shared_ptr<const LevelSet> onlySheetAround(const Setup& setup, Id cell, Points corners);

/// Returns coordinates that bend with a thin piece, or null if it is thick or its sheets are flat. A gap, between two
/// sheets that face each other less than a cell apart, gets a chart with both. A Dirichlet wall counts as a sheet.
/// `rule` covers all that shares the piece's polynomial.
std::shared_ptr<const Chart> chartForPiece(const Setup& setup, Id cell, int piece, const Rule& rule);

} // namespace ifelab
