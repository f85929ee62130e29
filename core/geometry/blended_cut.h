#pragma once

// Quadrature with few points on a tetrahedron that the interface crosses in one gently curved sheet. Most cut
// tetrahedra are like that.
//
// The sheet has three or four corners, on the edges whose ends differ in sign. A square is
// mapped onto it: its sides go to the arcs in the faces, a Coons patch blends those, and Newton's method slides the
// patch onto the interface (compare Fries and Omerovic, Int. J. Numer. Meth. Engng 106, 2016). Each piece is then swept
// by straight lines from the sheet to the corner, the edge or the face that lies behind it.
//
// This is a fast path. Without it, the example torus takes 2.1 times as long.

#include "core/geometry/cut.h"
#include "core/geometry/tetrahedron_bounds.h"

namespace ifelab {

/// Adds the rules to `cut`. Returns false, and adds nothing, unless the bounds prove that there is just one sheet, it
/// bends no more than the accuracy allows, and every point lies on its side with a positive weight.
bool cutByBlending(const LevelSet& levelSet, const TetrahedronBounds& bounds, const Accuracy& accuracy, Cut& cut);

} // namespace ifelab
