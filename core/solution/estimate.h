#pragma once

// The residual estimate of the error in energy. It needs only the discrete solution u_h on the true pieces, and so
// serves every method. With p the degree, and a and b the jump data, the squared estimate of a cell is the sum of these
// terms:
//
//     on its pieces      (h / 2p)^2 |f + div(beta grad u_h)|^2 / beta
//     half, on its faces beta (h / 2p |[du_h/dn]|^2 + 2p / h |[u_h]|^2), and on a wall beta 2p / h |u_h - g|^2
//     on the interface   h / 2p |[beta du_h/dn] - b|^2 / max(beta) + 2p / h min(beta) |[u_h] - a|^2.
//
// A reaction q joins the first residual, which is then over max(beta (2p / h)^2, q). With s = beta 2p / h, a Neumann or
// Robin wall has s |the residual of its condition|^2 / (s + transfer)^2. With a contact resistance R, the last term
// is likewise s |the residual of the condition on [u]|^2 / (1 + s R)^2, for the smaller beta.
//
// The surface of a void counts as a wall. A thin free piece has six times its width for h, a larger weight on the jumps
// of u, and one more term (thin_pieces.h).
//
// After a step in time, c du/dt is taken off the source, and c / t joins that maximum.
//
// The root of the sum is typically three times the error, so a third of it is reported. hidden_errors.h adds what no
// residual shows. Where the walls' values jump the energy is infinite, so each cell's estimate and energy are weighted
// by min(1, 8 d / L), with d its distance from the jump and L the longest side of the box.

#include "core/assembly/integrals.h"
#include "core/solution/solution.h"

namespace ifelab {

struct Estimate : ErrorEstimate {
    /// The estimate of each cell. ofMesh^2 = sum perCell^2, unless `worstEarlier` has raised `ofMesh`.
    std::vector<double> perCell;
    double ofMesh = 0; ///< the part that the mesh causes: energy^2 = ofMesh^2 + time^2
    /// The size of u_h that `relative` is measured against. It is the energy norm, to which a run in time adds the
    /// integral of min(c / t, beta / L^2) (u - u(0))^2.
    double norm = 0;
    double energyNorm = 0; ///< without that integral

    /// `perCell` and `ofMesh` include this factor, by which a refinement showed the estimate to be too small.
    double factor = 1;
    /// Each base-mesh cell's share in the errors at earlier times. Marking adds it to (perCell / ofMesh)^2.
    std::vector<double> earlierShares;
    /// The largest earlier `relative`, if the coefficients change. It may raise `ofMesh`, up to worstEarlier * norm.
    double worstEarlier = 0;

    void scale(double by);
    /// Sets `energy` and `relative` from the parts.
    void addUp();
};

/// What the estimate needs to know of the steps that led to a state.
struct Transient {
    Density rate;   ///< du/dt, by the formula of the last step
    Density change; ///< u - u(0)
};

/// For a state in time, this is the part that the mesh causes.
Estimate estimateOf(const Solution& solution, const Control& control = {}, const Transient* transient = nullptr);

/// The difference of two solutions, in the two parts of the estimate's norm.
struct Distance {
    double ofGradients = 0;
    double ofValues = 0; ///< 0 if they are steady

    double total() const { return std::hypot(ofGradients, ofValues); }
};

/// The difference is integrated on the mesh of the first solution, which should be the finer.
Distance distanceBetween(const Solution& solution, const Solution& other, const Control& control);

} // namespace ifelab
