#include "core/geometry/flat_cut.h"

namespace ifelab {
namespace {

/// The share of the way from a to b at which the plane lies.
double shareBefore(const Sample& a, const Sample& b) {
    return a.value / (a.value - b.value);
}

/// The measure comes from the shares of the edges. That of a tiny piece's own corners would be mostly rounding.
void addPiece(const Simplex& piece, double measure, int count, Rule& rule) {
    const Rule& reference = referenceRule(piece.dimension, count);
    piece.map(reference.points, rule.points);
    rule.weights.resize(rule.points.size());
    Vector::Map(rule.weights.data(), rule.size()).tail(reference.size()) = measure * asVector(reference.weights);
}

} // namespace

void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces) {
    const std::array samples{plane.at(simplex.corners[0]), plane.at(simplex.corners[1]), plane.at(simplex.corners[2])};
    const int loneSign = samples[0].sign * samples[1].sign * samples[2].sign;
    if (simplex.dimension != 2 || loneSign == 0 ||
        (samples[0].sign == samples[1].sign && samples[1].sign == samples[2].sign))
        return cutSimplex(plane, simplex, accuracy, cut, innerFaces);
    const int lone = samples[0].sign == loneSign ? 0 : samples[1].sign == loneSign ? 1 : 2;
    const int a = (lone + 1) % 3;
    const int b = (lone + 2) % 3;
    const Point& tip = simplex.corners[lone];
    const double s = shareBefore(samples[lone], samples[a]);
    const double t = shareBefore(samples[lone], samples[b]);
    const Point onA = tip + s * simplex.edge(lone, a);
    const Point onB = tip + t * simplex.edge(lone, b);
    const double area = simplex.measure();
    Rule& far = cut.pieces[sideOfSign(-loneSign)];
    far.reserve(far.size() + std::size_t{2} * accuracy.across * accuracy.across, false);
    addPiece({2, {tip, onA, onB, tip}}, s * t * area, accuracy.across, cut.pieces[sideOfSign(loneSign)]);
    addPiece({2, {onA, simplex.corners[a], onB, onA}}, shareBefore(samples[a], samples[lone]) * t * area,
             accuracy.across, far);
    addPiece({2, {onB, simplex.corners[a], simplex.corners[b], onB}}, shareBefore(samples[b], samples[lone]) * area,
             accuracy.across, far);
    addPiece({1, {onA, onB, onA, onA}}, (s * simplex.edge(lone, a) - t * simplex.edge(lone, b)).norm(), accuracy.along,
             cut.interface);
    cut.interface.normals.resize(cut.interface.size(), samples[0].gradient.stableNormalized());
}

std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy) {
    const std::array samples{plane.at(face.corners[0]), plane.at(face.corners[1])};
    if (face.dimension != 1 || samples[0].sign * samples[1].sign >= 0)
        return cutFace(plane, face, accuracy);
    const Point crossing = face.corners[0] + shareBefore(samples[0], samples[1]) * face.edge(0, 1);
    std::array<Rule, 3> parts;
    for (int k = 0; k < 2; ++k)
        addPiece({1, {face.corners[k], crossing, crossing, crossing}},
                 shareBefore(samples[k], samples[1 - k]) * face.measure(), accuracy.along, parts[samples[k].sign + 1]);
    return parts;
}

} // namespace ifelab
