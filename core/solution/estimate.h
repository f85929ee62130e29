#pragma once

// The error in energy, estimated from what u_h leaves of the equation and of the jump conditions. It asks only for the
// functions on the true pieces, and so serves every method. With p the degree, and a and b the jump data, a cell has
//
//     on its pieces      (h / 2p)^2 |f + div(beta grad u_h)|^2 / beta
//     half, on its faces beta (h / 2p |[du_h/dn]|^2 + 2p / h |[u_h]|^2), and on a wall beta 2p / h |u_h - g|^2
//     on the interface   h / 2p |[beta du_h/dn] - b|^2 / max(beta) + 2p / h min(beta) |[u_h] - a|^2.
//
// A reaction q joins the first residual, which is then over max(beta (2p / h)^2, q). With s = beta 2p / h, a Neumann or
// Robin wall has s |what u_h leaves of its condition|^2 / (s + transfer)^2. With a contact resistance R, the last term
// is likewise s |what it leaves of the condition on [u]|^2 / (1 + s R)^2, for the smaller beta.
//
// The root of the sum is typically three times the error, so a third of it is reported.

#include "core/solution/solution.h"

namespace ifelab {

struct Estimate : ErrorEstimate {
    /// Their squares add up to that of `energy`.
    std::vector<double> perCell;
};

Estimate estimateOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
