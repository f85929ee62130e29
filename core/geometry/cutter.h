#pragma once

// High-order quadrature, with positive weights, on the pieces into which a level set cuts a simplex.
//
// This is the dimension reduction of Saye (SIAM J. Sci. Comput. 37, 2015), carried from boxes to simplices. Where the
// level set is monotone along one edge of a k-simplex, each line parallel to that edge meets the interface at most
// once. The lines run between the two faces that end the edge. So what remains is an integral over a (k-1)-simplex,
// which is smooth except where the level set changes sign on either face: the same problem, with twice as many level
// sets. Where no edge will do, the simplex is bisected. A cut by a plane is integrated exactly.
//
// Several level sets share their lines. The base is then also divided where two of their sheets cross. Two sheets of a
// thin layer need no bisection, since both are met by the same lines.
//
// In a tetrahedron that recursion needs very many points, so blended_cut.h is tried first.
//
// Parts that have been bisected many times get fewer Gauss points, unless Accuracy::fastPaths is false. Without that, a
// drawn pentagon by cauchy of degree 3 at n = 16 takes 1.45 times as long, and an extruded blob at n = 6 1.25 times.

#include "core/geometry/branch.h"
#include "core/geometry/cut.h"
#include <functional>

namespace ifelab {

/// The sign of the level set, if bounds prove that it has just one on the simplex; otherwise 0.
int provenSign(const LevelSet& levelSet, const Simplex& simplex);

/// Adds the rules of a simplex of full dimension to `cut`. Interface that lies in one of its faces is left out, unless
/// the bit of the opposite corner is set in `innerFaces`: then it is added if the simplex is on its minus side.
void cutSimplex(const LevelSet& levelSet, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
                unsigned innerFaces = 0);

/// The `innerFaces` of one triangle of a polygon's fan.
inline unsigned innerFacesOfFan(int part, int parts) {
    return (part > 0 ? 4U : 0U) | (part + 1 < parts ? 2U : 0U);
}

/// Adds the rules of a convex polygon or a tetrahedron, given by its corners.
void cutConvex(const LevelSet& levelSet, Points corners, int dimension, const Accuracy& accuracy, Cut& cut);

/// The rules on the parts of a face where the sign is -1, 0 and 1.
std::array<Rule, 3> cutFace(const LevelSet& levelSet, const Simplex& face, const Accuracy& accuracy);

/// A quadrature point on the zeros of a branch. The normal points to that branch's positive side.
struct SheetCrossing {
    Point at;
    Point normal;
    double weight;
    std::size_t branch;
    /// The signs on the two sides of the sheet. They differ in several branches if those coincide here.
    Signs behind;
    Signs ahead;
};

using BandSink = std::function<void(const Signs& signs, const Point& point, double weight)>;
using SheetSink = std::function<void(const SheetCrossing& crossing)>;

/// Cuts a simplex by several branches at once, and passes on each quadrature point. If `onSheet` is empty, the simplex
/// is a face. Returns whether the bisection gave up somewhere on a sheet.
bool cutByBranches(std::span<const Branch* const> branches, const Simplex& simplex, const Accuracy& accuracy,
                   unsigned innerFaces, const BandSink& onBand, const SheetSink& onSheet);

} // namespace ifelab
