#pragma once

// Clips a simplex by a plane, exactly.

#include "core/geometry/level_set.h"

namespace ifelab {

/// A simplex with a plane's values at its corners. Its measure is a product of the ratios in which edges were divided,
/// since that of a sliver would be mostly rounding if it came from the corners.
struct FlatPart {
    Simplex simplex;
    double measure;
    unsigned innerFaces = 0; ///< as cutSimplex takes them
    Eigen::Array4d values = Eigen::Array4d::Zero();

    FlatPart(const LevelSet& plane, const Simplex& whole) : FlatPart(plane, whole, whole.measure(), 0) {}
    FlatPart(const LevelSet& plane, const Simplex& whole, double measure, unsigned innerFaces)
        : simplex(whole), measure(measure), innerFaces(innerFaces) {
        for (int k = 0; k <= whole.dimension; ++k)
            if (const Sample sample = plane.at(whole.corners[k]); sample.sign != 0)
                values[k] = sample.value;
    }

    bool isCrossed() const { return values.minCoeff() < 0 && values.maxCoeff() > 0; }
    int sign() const { return values.sum() < 0 ? -1 : 1; }
    /// If a face lies in the plane, returns the corner opposite it.
    std::optional<int> apex() const {
        int corner = 0;
        values.abs().maxCoeff(&corner);
        return (values != 0).count() == 1 ? std::optional(corner) : std::nullopt;
    }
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
        half.innerFaces |= 1U << kept;
        forUncrossedParts(half, visit);
    }
}

} // namespace ifelab
