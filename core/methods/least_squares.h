#pragma once

// Immersed elements of any degree by least squares (Adjerid, Guo and Lin, 2017).
//
// A shape function takes its nodal values from the polynomial of each node's own side. The values of the other side's
// polynomial there minimise the weighted squares, along the arc, of [v], [beta dv/dn], and the extended conditions
// [beta d^j Lap v / dn^j] for j <= p - 2, or [beta d^j v / dn^j] for j <= p. The orders are p + 1 and p if the solution
// meets the extended conditions.
//
// The published recipe weights by the length of the cell's arc and penalises only the cut edges. The robust one weights
// by h, extends the arc, and has trace penalties and Nitsche terms on the interface too. Both solve by QR.

#include "core/methods/method.h"

namespace ifelab {

Method leastSquaresMethod();

} // namespace ifelab
