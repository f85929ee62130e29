#pragma once

// What the cutting of a cell is asked for, and what it yields.

#include "core/geometry/quadrature.h"

namespace ifelab {

struct Accuracy {
    /// The numbers of Gauss points across the interface, where integrands are nearly polynomials, and along it, where
    /// they are not.
    int across = 3;
    int along = 4;
    /// A simplex is bisected while the level set's gradient varies in it by more than this fraction of the slope across
    /// the interface. The error falls like (bend / 2)^(2 along).
    double bend = 0.35;
    /// The most bisections for each dimension. Only corners and crossings of the interface need them all.
    int depth = 15;
    /// The number of Gauss points in each direction on the interface, for the rules of blended_cut.h.
    int alongSheet = std::max(3, along);
    /// As Control::fastPaths. The general cutter's rules have other points, so results agree to the quadrature's error.
    bool fastPaths = true;

    /// Enough for the forms and the errors of a method of this degree.
    static Accuracy forDegree(int degree, int dimension) {
        if (dimension == 3)
            return {degree + 2, degree + 2, degree == 1 ? 0.5 : 0.3, 4, degree + 3};
        return {degree + 2, degree + 4, 0.25};
    }
    /// Enough for least-squares fits, which need only a fair spread of points.
    static Accuracy forFitting(int degree) { return {degree + 1, degree + 1, 2, 4}; }
};

/// The quadrature rules of a cell: one for its piece on each side, and one for the interface between them.
struct Cut {
    PerSide<Rule> pieces;
    Rule interface;
    /// The bisection gave up somewhere on the interface, and used a rule of low order there.
    bool singular = false;

    bool isCut() const { return !pieces[Minus].empty() && !pieces[Plus].empty(); }
};

} // namespace ifelab
