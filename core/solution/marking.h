#pragma once

// Which cells to bisect.
//
// The cells with the largest estimates are marked, until they hold half of its square (Dörfler, SIAM J. Numer. Anal.
// 33, 1996). The error then falls like N^(-p/d) in the number of unknowns, also at a corner.

#include "core/mesh/bisection.h"
#include "core/solution/estimate.h"

namespace ifelab {

/// For each cell of a model's base mesh, its share in the squared estimate.
std::vector<double> sharesOf(const Model& model, const Estimate& estimate);

/// Returns the cells to bisect, the one with the largest share first. Returns none if most of the shares are in cells
/// too small to halve.
std::vector<Id> markedCells(const std::vector<double>& shares, const Mesh& mesh, const Problem& problem);

/// Bisects further without solving, as if the solution were smooth. `finer` comes from the solution's base mesh, which
/// has these shares. It stops when their predicted sum has fallen by the factor `aim`, or before the cells pass
/// `mostCells`.
Bisection leapFrom(Bisection finer, const Solution& solution, std::vector<double> shares, double aim, double mostCells,
                   const Control& control);

} // namespace ifelab
