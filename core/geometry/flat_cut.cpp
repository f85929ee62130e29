#include "core/geometry/flat_cut.h"

#include "core/geometry/cutter.h"
#include "core/geometry/flat_part.h"

namespace ifelab {
void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces) {
    const FlatPart whole(plane, simplex);
    if (!accuracy.fastPaths || !whole.isCrossed())
        return cutSimplex(plane, simplex, accuracy, cut, innerFaces);
    const int dimension = simplex.dimension;
    const Point gradient = plane.at(simplex.corners[0]).gradient;
    forUncrossedParts(whole, [&](const FlatPart& part) {
        cut.pieces[sideOfSign(part.sign())].addMapped(referenceRule(dimension, accuracy.across), part.simplex,
                                                      part.measure);
        if ((part.values < 0).count() != 1)
            return;
        int apex = 0; // the face opposite the only negative corner lies in the plane
        const double height = -part.values.minCoeff(&apex) / gradient.stableNorm();
        cut.interface.addMapped(referenceRule(dimension - 1, accuracy.along), part.simplex.without(apex),
                                dimension * part.measure / height);
    });
    cut.interface.normals.resize(cut.interface.size(), gradient.stableNormalized());
}

std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy) {
    const FlatPart whole(plane, face);
    if (!accuracy.fastPaths || whole.values.isZero(0))
        return cutFace(plane, face, accuracy);
    const Rule& reference = referenceRule(face.dimension, face.dimension == 2 ? accuracy.across : accuracy.along);
    std::array<Rule, 3> parts;
    forUncrossedParts(
        whole, [&](const FlatPart& part) { parts[part.sign() + 1].addMapped(reference, part.simplex, part.measure); });
    return parts;
}

} // namespace ifelab
