#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// The value of a solution and its flux beta du/dn, at the points of a facet, on the first or the second of its pieces.
struct Trace {
    Trace(const Solution& solution, const Facet& facet, int piece);

    Eigen::ArrayXd beta;
    Eigen::ArrayXd value;
    Eigen::ArrayXd flux;
};

/// A solution at the points of a facet of the interface, in the terms of Nitsche's method. The true solution has
/// jump = -resistance * flux.
struct InterfaceTraces {
    InterfaceTraces(const Solution& solution, const Facet& facet);

    PerSide<Trace> sides;
    double length;               ///< h / 2p
    Eigen::ArrayXd penalty;      ///< the smaller beta over that length
    Eigen::ArrayXd shareOfMinus; ///< in the mean flux, which favours the softer side as the more accurate
    Eigen::ArrayXd flux;         ///< that mean
    Eigen::ArrayXd jump;         ///< of the value, less its datum
    Eigen::ArrayXd fluxDatum;
    Eigen::ArrayXd resistance;
};

} // namespace ifelab
