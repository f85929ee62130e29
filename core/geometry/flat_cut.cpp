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

/// A tetrahedron with corners on both sides of the plane. One that lies in the plane counts as plus.
///
/// Each piece is a tetrahedron or a prism of three. The volume of each of those is the whole one's times the shares of
/// some edges, and the area of a triangle in the plane follows from that of the tetrahedron over it.
class CrossedTetrahedron {
public:
    CrossedTetrahedron(const FlatLevelSet& plane, const Simplex& tetrahedron, const Accuracy& accuracy)
        : tetrahedron_(tetrahedron), volume_(tetrahedron.measure()), accuracy_(accuracy) {
        for (int k = 0; k < 4; ++k) {
            samples_[k] = plane.at(tetrahedron.corners[k]);
            samples_[k].value *= std::abs(samples_[k].sign);
            const Side side = sideOfSign(samples_[k].sign);
            corners_[side][counts_[side]++] = k;
        }
    }

    bool isPlain() const { return counts_[Minus] > 0 && std::ranges::max(samples_, {}, &Sample::sign).sign > 0; }

    void addTo(Cut& cut) const {
        if (counts_[Minus] == 2)
            addTwoPrisms(cut);
        else
            addTipAndPrism(counts_[Minus] == 1 ? Minus : Plus, cut);
        cut.interface.normals.resize(cut.interface.size(), samples_[0].gradient.stableNormalized());
    }

private:
    const Point& at(int corner) const { return tetrahedron_.corners[corner]; }
    double share(int from, int to) const { return shareBefore(samples_[from], samples_[to]); }
    Point on(int from, int to) const { return at(from) + share(from, to) * tetrahedron_.edge(from, to); }

    void add(const std::array<Point, 4>& corners, double shares, Rule& rule) const {
        if (shares > 0)
            addPiece({3, corners}, shares * volume_, accuracy_.across, rule);
    }

    /// The tetrahedron from `apex` to the triangle has these shares, and that of the edge towards `beyond`.
    void addTriangle(const std::array<Point, 3>& corners, double shares, int apex, int beyond, Rule& rule) const {
        const double height =
            std::abs(samples_[apex].value - samples_[beyond].value) / samples_[0].gradient.stableNorm();
        if (shares > 0)
            addPiece({2, {corners[0], corners[1], corners[2], corners[0]}}, 3 * shares * volume_ / height,
                     accuracy_.along, rule);
    }

    void addTipAndPrism(Side lone, Cut& cut) const {
        const int a = corners_[lone][0];
        const auto [b, c, d, unused] = corners_[opposite(lone)];
        const double twoShares = share(a, b) * share(a, c);
        add({at(a), on(a, b), on(a, c), on(a, d)}, twoShares * share(a, d), cut.pieces[lone]);
        Rule& prism = cut.pieces[opposite(lone)];
        add({on(a, b), on(a, c), on(a, d), at(d)}, twoShares * share(d, a), prism);
        add({on(a, b), on(a, c), at(c), at(d)}, share(a, b) * share(c, a), prism);
        add({on(a, b), at(b), at(c), at(d)}, share(b, a), prism);
        addTriangle({on(a, b), on(a, c), on(a, d)}, twoShares, a, d, cut.interface);
    }

    void addTwoPrisms(Cut& cut) const {
        for (const Side side : bothSides) {
            const int a = corners_[side][0];
            const int b = corners_[side][1];
            const int c = corners_[opposite(side)][0];
            const int d = corners_[opposite(side)][1];
            const std::array overD{share(a, c) * share(d, a), share(b, c) * share(c, a)};
            add({at(a), on(a, c), on(a, d), at(b)}, share(a, c) * share(a, d), cut.pieces[side]);
            add({at(b), on(a, c), on(a, d), on(b, d)}, overD[0] * share(b, d), cut.pieces[side]);
            add({at(b), on(a, c), on(b, c), on(b, d)}, overD[1] * share(b, d), cut.pieces[side]);
            if (side == Minus) {
                addTriangle({on(a, c), on(a, d), on(b, d)}, overD[0], b, d, cut.interface);
                addTriangle({on(a, c), on(b, c), on(b, d)}, overD[1], b, d, cut.interface);
            }
        }
    }

    const Simplex& tetrahedron_;
    double volume_;
    const Accuracy& accuracy_;
    std::array<Sample, 4> samples_;
    PerSide<std::array<int, 4>> corners_{};
    PerSide<int> counts_{};
};

} // namespace

void cutFlat(const FlatLevelSet& plane, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
             unsigned innerFaces) {
    if (simplex.dimension == 3) {
        const CrossedTetrahedron tetrahedron(plane, simplex, accuracy);
        return tetrahedron.isPlain() ? tetrahedron.addTo(cut) : cutSimplex(plane, simplex, accuracy, cut, innerFaces);
    }
    const CrossedTriangle triangle(plane, simplex);
    if (!triangle.isPlain())
        return cutSimplex(plane, simplex, accuracy, cut, innerFaces);
    const Side lone = sideOfSign(triangle.loneSign());
    triangle.addPieces(accuracy.across, cut.pieces[lone], cut.pieces[opposite(lone)]);
    triangle.addChord(accuracy.along, cut.interface);
}

std::array<Rule, 3> cutFlatFace(const FlatLevelSet& plane, const Simplex& face, const Accuracy& accuracy) {
    std::array<Rule, 3> parts;
    if (face.dimension == 2) {
        if (const int sign = plane.signAtAll(face.points()); sign != 0) {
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
