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

/// A triangle that the plane plainly crosses: through no corner, and between some.
class CrossedTriangle {
public:
    CrossedTriangle(const FlatLevelSet& plane, const Simplex& triangle)
        : triangle_(triangle), samples_{plane.at(triangle.corners[0]), plane.at(triangle.corners[1]),
                                        plane.at(triangle.corners[2])},
          loneSign_(samples_[0].sign * samples_[1].sign * samples_[2].sign), lone_(samples_[0].sign == loneSign_   ? 0
                                                                                   : samples_[1].sign == loneSign_ ? 1
                                                                                                                   : 2),
          a_((lone_ + 1) % 3), b_((lone_ + 2) % 3) {}

    bool isPlain() const { return loneSign_ != 0 && samples_[a_].sign != loneSign_; }
    /// Of the corner that is alone on its side.
    int loneSign() const { return loneSign_; }

    void addPieces(int count, Rule& near, Rule& far) const {
        const Point& a = triangle_.corners[a_];
        const Point onA = tip() + stepTo(a_);
        const Point onB = tip() + stepTo(b_);
        const double area = triangle_.measure();
        far.reserve(far.size() + std::size_t{2} * count * count, false);
        addPiece({2, {tip(), onA, onB, tip()}}, share(lone_, a_) * share(lone_, b_) * area, count, near);
        addPiece({2, {onA, a, onB, onA}}, share(a_, lone_) * share(lone_, b_) * area, count, far);
        addPiece({2, {onB, a, triangle_.corners[b_], onB}}, share(b_, lone_) * area, count, far);
    }

    void addChord(int count, Rule& interface) const {
        const Point onA = tip() + stepTo(a_);
        addPiece({1, {onA, tip() + stepTo(b_), onA, onA}}, (stepTo(a_) - stepTo(b_)).norm(), count, interface);
        interface.normals.resize(interface.size(), samples_[0].gradient.stableNormalized());
    }

private:
    const Point& tip() const { return triangle_.corners[lone_]; }
    double share(int from, int to) const { return shareBefore(samples_[from], samples_[to]); }
    Point stepTo(int corner) const { return share(lone_, corner) * triangle_.edge(lone_, corner); }

    const Simplex& triangle_;
    std::array<Sample, 3> samples_;
    int loneSign_;
    int lone_;
    int a_;
    int b_;
};

/// The sign that the plane's level set has at all the corners, or 0.
int signAllOver(const FlatLevelSet& plane, const Simplex& simplex) {
    const int sign = plane.at(simplex.corners[0]).sign;
    const auto agrees = [&](const Point& corner) { return plane.at(corner).sign == sign; };
    return std::ranges::all_of(simplex.points().subspan(1), agrees) ? sign : 0;
}

} // namespace

void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces) {
    const CrossedTriangle triangle(plane, simplex);
    if (simplex.dimension != 2 || !triangle.isPlain())
        return cutSimplex(plane, simplex, accuracy, cut, innerFaces);
    const Side lone = sideOfSign(triangle.loneSign());
    triangle.addPieces(accuracy.across, cut.pieces[lone], cut.pieces[opposite(lone)]);
    triangle.addChord(accuracy.along, cut.interface);
}

std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy) {
    std::array<Rule, 3> parts;
    if (face.dimension == 2) {
        if (const int sign = signAllOver(plane, face); sign != 0) {
            parts[sign + 1] = simplexRule(face, accuracy.across);
            return parts;
        }
        const CrossedTriangle triangle(plane, face);
        if (!triangle.isPlain())
            return cutFace(plane, face, accuracy);
        triangle.addPieces(accuracy.across, parts[1 + triangle.loneSign()], parts[1 - triangle.loneSign()]);
        return parts;
    }
    const std::array samples{plane.at(face.corners[0]), plane.at(face.corners[1])};
    if (samples[0].sign * samples[1].sign >= 0)
        return cutFace(plane, face, accuracy);
    const Point crossing = face.corners[0] + shareBefore(samples[0], samples[1]) * face.edge(0, 1);
    for (int k = 0; k < 2; ++k)
        addPiece({1, {face.corners[k], crossing, crossing, crossing}},
                 shareBefore(samples[k], samples[1 - k]) * face.measure(), accuracy.along, parts[samples[k].sign + 1]);
    return parts;
}

} // namespace ifelab
