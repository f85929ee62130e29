#pragma once

// The conditions that several methods define their shape functions by, in a form that the inspector can check.

#include "core/methods/method.h"

namespace ifelab {

/// Requires that each function's own unknown is 1, and the others 0.
Requirement unitUnknowns(const Space& space, const CutMesh& geometry, Id cell);
/// Requires the same of the values at these nodes of one side's functions, continued over the whole cell.
Requirement unitValuesOn(Side side, std::vector<Point> nodes);

/// The name of the material of a piece.
std::string pieceName(const Setup& setup, Id cell, int piece);

/// Requires that the value and the flux do not jump on the true interface. `how` is empty, or such as "in least
/// squares, ".
std::vector<Requirement> noJumpsOnInterface(const Setup& setup, Id cell, const std::string& how, bool valueIsExact,
                                            bool fluxIsExact);
/// Requires the same on the chord or plane: of the value at its corners, and of the flux, with these betas, at its
/// centre.
std::vector<Requirement> noJumpsOnFlat(const CutMesh& flat, Id cell, const PerSide<double>& betas);

} // namespace ifelab
