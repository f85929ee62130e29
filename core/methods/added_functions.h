#pragma once

// An immersed function meets conditions on the jumps of its value, its flux and its Laplacian, and a known function
// holds the data of those jumps. Some problems make a jump depend on the solution itself:
//
// - a contact resistance that of the value, which is then in proportion to the flux;
// - a reaction or time that of the Laplacian, since [div(beta grad u)] = [q u + c du/dt - f].
//
// So a cut cell gets added functions with just such a jump, whose coefficients are unknowns. The local problem then
// does not depend on R, q, c, the time step or the interface's speed, and the space still contains the constants.
// Without the added functions the orders of convergence stop at 2.5 and 1.5.

#include "core/methods/method.h"

namespace ifelab {

/// Whether the jump of div(beta grad u) depends on u, so that no known function can hold it.
inline bool needsBulges(const Setup& setup) {
    return setup.degree() >= 2 && (setup.needs.reaction || setup.needs.time);
}

/// Polynomials on one side of a cut cell, a column for each. They are zero on the other side.
struct AddedFunctions {
    Side side = Minus;
    /// The "steps" jump in value, but not in flux. The first is the constant 1.
    Matrix steps;
    /// The "bulges" jump in neither value nor flux, but their Laplacian jumps.
    Matrix bulges;
    /// For the inspector: the values that the steps should have on the interface, in LaTeX and at points.
    std::vector<std::string> stepNames{};
    std::function<Matrix(Points)> stepValues{};
    /// Whether they meet their conditions on the interface to rounding.
    bool areExact = false;
};

/// An element with those of the added functions that its pieces are large enough to tell from the others.
class Enrichment {
public:
    /// The first function of `immersed` must be constant.
    Enrichment(const Setup& setup, Id cell, const Element& immersed, AddedFunctions added);

    /// Returns the element in a basis that is orthonormal for the squared norm, summed over the pieces K,
    /// beta (int_K |grad v|^2 + h^(d-2) mean_K v^2). The mean keeps a step's norm from vanishing on a thin piece.
    const Element& orthonormal() const { return orthonormal_; }
    /// Adds the functions and their conditions to the immersed element's construction.
    Construction explained(Construction immersed) const;

private:
    Id candidateCount() const { return static_cast<Id>(added_.steps.cols() + added_.bulges.cols()); }
    Element withCandidates(const Element& immersed, const std::vector<Id>& candidates) const;
    Matrix weightedJets(const Element& element, Side side) const;

    const Setup& setup_;
    Id cell_;
    AddedFunctions added_;
    PerSide<double> betas_; ///< times the cell's size in 3D, which makes a mean an energy
    std::vector<Id> kept_;  ///< counting the steps and then the bulges
    Element orthonormal_;
};

} // namespace ifelab
