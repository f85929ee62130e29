#include "core/geometry/flat_cut.h"

#include "core/geometry/cutter.h"

namespace ifelab {
namespace {

/// A simplex with the plane's values at its corners. Its measure is a product of the ratios in which edges were
/// divided, since that of a sliver would be mostly rounding if it came from the corners.
struct FlatPart {
    Simplex simplex;
    double measure;
    Eigen::Array4d values = Eigen::Array4d::Zero();

    FlatPart(const FlatLevelSet& plane, const Simplex& whole) : simplex(whole), measure(whole.measure()) {
        for (int k = 0; k <= whole.dimension; ++k)
            if (const Sample sample = plane.at(whole.corners[k]); sample.sign != 0)
                values[k] = sample.value;
    }

    bool isCrossed() const { return values.minCoeff() < 0 && values.maxCoeff() > 0; }
    int sign() const { return values.sum() < 0 ? -1 : 1; }
};

/// Divides one crossed edge after another, and visits the parts that the plane does not cross.
template <class Visit>
void forUncrossedParts(const FlatPart& part, const Visit& visit) {
    if (!part.isCrossed())
        return visit(part);
    const auto& values = part.values;
    const auto minus = std::ranges::find_if(values, [](double value) { return value < 0; }) - values.begin();
    const auto plus = std::ranges::find_if(values, [](double value) { return value > 0; }) - values.begin();
    for (const auto& [kept, moved] : {std::pair(minus, plus), std::pair(plus, minus)}) {
        const double share = values[kept] / (values[kept] - values[moved]);
        FlatPart half = part;
        half.simplex.corners[moved] =
            part.simplex.corners[kept] + share * (part.simplex.corners[moved] - part.simplex.corners[kept]);
        half.values[moved] = 0;
        half.measure *= share;
        forUncrossedParts(half, visit);
    }
}

} // namespace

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
