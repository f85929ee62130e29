#pragma once

// High-order quadrature, with positive weights, on the pieces into which a level set cuts a simplex.
//
// This is the dimension reduction of Saye (SIAM J. Sci. Comput. 37, 2015), carried from boxes to simplices. Where the
// level set is monotone along one edge of a k-simplex, each line parallel to that edge meets the interface at most
// once. The lines run between the two faces that end the edge. So what remains is an integral over a (k-1)-simplex,
// which is smooth except where the level set changes sign on either face: the same problem, with twice as many level
// sets. Where no edge will do, the simplex is bisected. A cut by a plane is integrated exactly.
//
// That multiplies the points of a tetrahedron, so those that allow it get the far smaller rules of blended_cut.h.

#include "core/geometry/level_set.h"
#include "core/geometry/quadrature.h"

namespace ifelab {

struct Accuracy {
    /// Gauss points across the interface, where integrands are nearly polynomials, and along it, where they are not.
    int across = 3;
    int along = 4;
    /// A simplex is bisected while the gradient varies in it by more than this part of the slope along the lines.
    /// The error falls like (bend / 2)^(2 along).
    double bend = 0.35;
    /// Bisections for each dimension, at most. Only corners and crossings use them up.
    int depth = 15;
    /// Gauss points along each side of a blended sheet.
    int alongSheet = std::max(3, along);

    /// For the forms and the errors of a method of this degree.
    static Accuracy forDegree(int degree, int dimension);
    /// For least-squares fits, which need only a fair spread of points.
    static Accuracy forFitting(int degree) { return {degree + 1, degree + 1, 2, 4}; }
};

struct Cut {
    PerSide<Rule> pieces;
    Rule interface;
    /// The bisection gave up somewhere on the interface, and used a rule of low order there.
    bool singular = false;

    bool isCut() const { return !pieces[Minus].empty() && !pieces[Plus].empty(); }
};

/// The sign of the level set, if bounds prove that it has just one on the simplex; otherwise 0. Bounds are
/// tighter on its parts, so it may be halved a few times.
int provenSign(const LevelSet& levelSet, const Simplex& simplex, int halvings = 0);

/// Adds the rules of a simplex of full dimension to `cut`. Interface that lies in one of its faces is left out, unless
/// the bit of the opposite corner is set in `innerFaces`: then it is added if the simplex is on its minus side.
void cutSimplex(const LevelSet& levelSet, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
                unsigned innerFaces = 0);

/// The parts of a face where the sign is -1, 0 and 1.
std::array<Rule, 3> cutFace(const LevelSet& levelSet, const Simplex& face, const Accuracy& accuracy);

} // namespace ifelab
