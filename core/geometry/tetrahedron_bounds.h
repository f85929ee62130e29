#pragma once

#include "core/geometry/level_set.h"

#include <bitset>

namespace ifelab {

/// An edge, a face or the whole of a tetrahedron, by its corners.
using CornerSet = std::bitset<4>;

/// Proofs about a level set on a tetrahedron, from its samples at the corners and bounds on its second derivatives.
///
/// A function is at least its linear interpolant minus a sum over the edges, of a bound on the second derivative times
/// the product of the edge's two barycentric coordinates. That is exact at the corners and of second order between
/// them, so it proves far more than interval bounds over a box do.
class TetrahedronBounds {
public:
    /// Returns nothing if the second derivatives have no bounds there, or if a corner lies on the interface.
    static std::optional<TetrahedronBounds> of(const LevelSet& levelSet, const Simplex& tetrahedron,
                                               const CornerSamples& samples);

    const Simplex& tetrahedron() const { return tetrahedron_; }
    const Sample& atCorner(int corner) const { return samples_[corner]; }

    /// Whether the level set is proven to have one sign all over this part.
    bool keepsSign(CornerSet part = CornerSet().set()) const;
    /// Whether it is proven to rise along a direction all over this part.
    bool rises(const Point& direction, CornerSet part = CornerSet().set()) const;

private:
    Simplex tetrahedron_;
    CornerSamples samples_;
    HessianBounds hessian_;
};

} // namespace ifelab
