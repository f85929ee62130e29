#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// The size of a piece that its residuals are weighted by. That is the diameter of its cell, unless it is free and
/// thin.
double residualSizeOf(const Solution& solution, Id cell, int piece);
/// The measure of a piece of a cut cell, over that of its largest cross-section.
double widthOf(const CutMesh& geometry, Id cell, int piece);

/// The value of a solution and its flux beta du/dn, at the points of a facet, on the first or the second of its pieces.
struct Trace {
    Trace(const Solution& solution, const Facet& facet, int piece);

    Eigen::ArrayXd beta;
    Eigen::ArrayXd value;
    Eigen::ArrayXd flux;
    double length; ///< the residual size over twice the degree
};

/// Returns about a sixth of the penalty that the form has on a facet of a free piece, and zeros on any other facet.
Eigen::ArrayXd penaltyOfFreePieces(const Solution& solution, const Facet& facet, std::span<const Trace> traces);

/// A solution at the points of a facet between two pieces, in the terms of Nitsche's method. The true solution has
/// jump = -resistance * flux. "Minus" is the first piece.
struct InterfaceTraces {
    InterfaceTraces(const Solution& solution, const Facet& facet);

    PerSide<Trace> sides;
    Eigen::ArrayXd penalty;      ///< the smaller beta times 2p / h, or more beside a thin free piece
    Eigen::ArrayXd shareOfMinus; ///< in the mean flux, which favours the softer side as the more accurate
    Eigen::ArrayXd flux;         ///< that mean
    Eigen::ArrayXd jump;         ///< of the value, less its datum
    Eigen::ArrayXd fluxDatum;
    Eigen::ArrayXd resistance;
};

} // namespace ifelab
