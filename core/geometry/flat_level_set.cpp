#include "core/geometry/flat_level_set.h"

#include "core/geometry/roots.h"

namespace ifelab {
namespace {

/// Says where a chord meets the edge from a to b, as the ratio of its distance from b to its distance from a.
///
/// That is the true crossing, unless the interface grazes the edge. Then an end can almost touch the interface and
/// still lie far from the crossing, so the cells round it disagree about its distance from their chords, and at high
/// contrast the linear immersed space locks. There the odds are kept within the factor `slack` of those of the ends'
/// true distances, which leaves the chord within O(h^2) of the interface. The normals must show the grazing too, so
/// that a level set that is far from a distance does not move a straight interface. Nor does an end
/// inside a thin layer, whose distance and normal are those of the layer's other sheet.
double chordOdds(const LevelSet& curved, const Point& a, const Point& b, const Sample& atA, const Sample& atB,
                 double slack) {
    const double t = findRoot(curved, a, b, atA, atB).t;
    const double odds = std::max(1 - t, epsilon) / std::max(t, epsilon);
    if (std::isinf(slack))
        return odds;
    const auto distance = [](const Sample& sample) { return std::abs(sample.value) / sample.gradient.stableNorm(); };
    const double excess = distance(atB) / distance(atA) / odds;
    if (!std::isnormal(excess) || (excess < slack && excess > 1 / slack))
        return odds;
    const auto slope = [&](const Sample& sample) { return atB.sign * sample.gradient.stableNormalized().dot(b - a); };
    const Sample root = curved.at(a + t * (b - a));
    if (root.gradient.dot(atA.gradient) <= 0 || root.gradient.dot(atB.gradient) <= 0)
        return odds;
    const double atRoot = slope(root);
    const double byNormals = std::max(slope(atB) + atRoot, 0.0) / std::max(slope(atA) + atRoot, 0.0);
    if (excess > 1)
        return byNormals > slack ? odds * std::min(excess, byNormals) / slack : odds;
    return byNormals < 1 / slack ? odds * std::max(excess, byNormals) * slack : odds;
}

} // namespace

FlatLevelSet::FlatLevelSet(const LevelSet& curved, const Simplex& simplex, int spaceDimension, double slack)
    : LevelSet(curved.tolerance() / 2), origin_(simplex.corners[0]) {
    const int corners = simplex.dimension + 1;
    const CornerSamples samples = curved.atCorners(simplex);
    Eigen::Vector4d heights = Eigen::Vector4d::Zero();
    for (int k = 0; k < corners; ++k)
        heights[k] = samples[k].sign == 0 ? 0 : spaceDimension == 3 ? samples[k].value : samples[k].sign;
    if (spaceDimension == 2) { // scale each height against that of a corner that is alone in its sign
        int lone = 0;
        while (lone + 1 < corners && (heights[lone] == 0 || (heights.array() == heights[lone]).count() > 1))
            ++lone;
        for (int k = 0; k < corners; ++k) {
            if (samples[k].sign * samples[lone].sign >= 0)
                continue;
            heights[k] *=
                chordOdds(curved, simplex.corners[lone], simplex.corners[k], samples[lone], samples[k], slack);
        }
    }
    crossings_.reserve(corners);
    for (int k = 0; k < corners; ++k) {
        if (heights[k] == 0)
            crossings_.push_back(simplex.corners[k]);
        for (int j = 0; j < k; ++j)
            if (samples[j].sign * samples[k].sign < 0)
                crossings_.emplace_back(simplex.corners[j] +
                                        heights[j] / (heights[j] - heights[k]) * simplex.edge(j, k));
    }
    if (heights.isZero(0) && simplex.dimension == spaceDimension) // the interface passes through every corner
        heights.setConstant(curved.sideAt(simplex.centroid()) == Minus ? -1 : 1);
    height_ = heights[0];
    gradient_ = simplex.barycentricGradients().transpose() * (heights.tail<3>().array() - height_).matrix();
}

Enclosure FlatLevelSet::over(const Box& box) const {
    const double middle = at(box.centre()).value;
    const double radius = gradient_.cwiseAbs().dot(box.extent()) / 2;
    const auto exactly = [&](int axis) { return Interval{gradient_[axis], gradient_[axis]}; };
    return {{middle - radius, middle + radius}, {exactly(0), exactly(1), exactly(2)}};
}

} // namespace ifelab
