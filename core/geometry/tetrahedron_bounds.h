#pragma once

#include "core/geometry/level_set.h"

#include <bitset>

namespace ifelab {

/// An edge, a face or the whole of a tetrahedron, by its corners.
using CornerSet = std::bitset<4>;

/// Proofs about a level set on a tetrahedron, from its samples at the corners and bounds on its second derivatives.
///
/// A function lies above its linear interpolant, less a multiple of the product of each two barycentric coordinates.
/// That is exact at the corners, and of second order between them, so it proves far more than bounds over a box do.
class TetrahedronBounds {
public:
    /// Nothing if the second derivatives have no bounds there, or if a corner lies on the interface.
    static std::optional<TetrahedronBounds> of(const LevelSet& levelSet, const Simplex& tetrahedron);

    const Simplex& tetrahedron() const { return tetrahedron_; }
    const Sample& atCorner(int corner) const { return samples_[corner]; }
    const HessianBounds& hessian() const { return hessian_; }

    /// Whether the level set is proven to have one sign all over this part.
    bool keepsSign(CornerSet part = CornerSet().set()) const;
    /// Whether it is proven to rise along a direction all over this part.
    bool rises(const Point& direction, CornerSet part = CornerSet().set()) const;

private:
    Simplex tetrahedron_;
    std::array<Sample, 4> samples_;
    HessianBounds hessian_;
};

} // namespace ifelab
