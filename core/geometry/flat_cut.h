#pragma once

// What cutSimplex and cutFace do, for a flat interface. Where it plainly crosses a simplex, the pieces are known
// without a search.

#include "core/geometry/cutter.h"

namespace ifelab {

void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces);
std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy);

} // namespace ifelab
