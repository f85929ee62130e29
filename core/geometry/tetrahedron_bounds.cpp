#include "core/geometry/tetrahedron_bounds.h"

#include <bit>

namespace ifelab {
namespace {

/// A sufficient test that a quadratic is positive on part of a tetrahedron. The quadratic has `height` at each corner,
/// and its Bernstein coefficient on each edge lies `sag` below the mean of the edge's ends. Sharing each corner's
/// square term among its edges makes it a sum of quadratic forms in two variables, each of which is tested.
template <class Height, class Sag>
bool isQuadraticPositive(CornerSet part, const Height& height, const Sag& sag) {
    const auto edgesAtCorner = static_cast<double>(part.count() - 1);
    std::array<double, 4> heights{};
    for (int i = 0; i < 4; ++i) {
        if (!part[i])
            continue;
        heights[i] = height(i);
        if (!(heights[i] > 0))
            return false;
        for (int j = 0; j < i; ++j)
            if (part[j] && !(sag(i, j) < (heights[i] + heights[j]) / 2 +
                                             std::sqrt(heights[i]) * std::sqrt(heights[j]) / edgesAtCorner))
                return false;
    }
    return true;
}

} // namespace

std::optional<TetrahedronBounds> TetrahedronBounds::of(const LevelSet& levelSet, const Simplex& tetrahedron,
                                                       const CornerSamples& samples) {
    if (std::ranges::count(samples, 0, &Sample::sign) > 0)
        return std::nullopt;
    const std::optional<HessianBounds> hessian = levelSet.hessianOver(Box::around(tetrahedron.points()));
    if (!hessian)
        return std::nullopt;
    TetrahedronBounds bounds;
    bounds.tetrahedron_ = tetrahedron;
    bounds.samples_ = samples;
    bounds.hessian_ = *hessian;
    return bounds;
}

bool TetrahedronBounds::keepsSign(CornerSet part) const {
    const int sign = samples_[std::countr_zero(part.to_ulong())].sign;
    // By Gershgorin's theorem, this quadratic form exceeds that of every matrix within the bounds.
    Eigen::Matrix3d largest = sign * hessian_.middle;
    largest.diagonal() += hessian_.radius.rowwise().sum();
    return isQuadraticPositive(
        part, [&](int k) { return sign * samples_[k].value; },
        [&](int i, int j) { return tetrahedron_.edge(i, j).dot(largest * tetrahedron_.edge(i, j)) / 4; });
}

bool TetrahedronBounds::rises(const Point& direction, CornerSet part) const {
    const Point doubt = hessian_.radius * direction.cwiseAbs();
    return isQuadraticPositive(
        part, [&](int k) { return samples_[k].gradient.dot(direction); },
        [&](int i, int j) { return doubt.dot(tetrahedron_.edge(i, j).cwiseAbs()); });
}

} // namespace ifelab
