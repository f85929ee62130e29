#pragma once

// What cutSimplex and cutFace do, for a flat interface. The pieces are then unions of a few simplices, which are found
// without a search and need fewer points.
//
// This is a fast path. Without it, the example sphere by ppife-free at n = 16 takes 1.25 times as long.

#include "core/geometry/cut.h"
#include "core/geometry/flat_level_set.h"

namespace ifelab {

void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces);
std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy);

} // namespace ifelab
