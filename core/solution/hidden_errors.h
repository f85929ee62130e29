#pragma once

// Errors that leave no residual, because the discrete problem never sees their cause. Each is a square in the energy
// norm, and is added to the estimate of its cell.

#include "core/solution/solution.h"

namespace ifelab {

/// Where one polynomial lies on both sides of a thin layer, heat passes freely through that layer. The
/// error is the energy of the jump that the layer's resistance should cause. Heat can also go round a short layer, such
/// as the tip of a wedge, which bounds that jump by the gradient times the length of the bridged stretch.
void addBridgedLayers(const Solution& solution, std::vector<double>& squares);

/// On a mesh that is fitted to chords, a feature that no chord follows has the wrong beta. Its slope across the
/// interface is then out by the ratio of the betas.
void addUnfittedFeatures(const Solution& solution, std::vector<double>& squares);

/// A beta with a feature narrower than a cell can leave the range that it has at the cell's corners. Returns the factor
/// by which it may, less one. The energy in the cell may be wrong by as much.
double hiddenContrast(const Field& beta, const CutMesh& geometry, Id cell);

} // namespace ifelab
