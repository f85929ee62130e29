#include "core/geometry/roots.h"

#include "core/base/error.h"
#include "core/base/limits.h"

namespace ifelab {
namespace {

/// Bisects a segment until the level set is monotone, or keeps its sign, on each part.
class SignFinder {
public:
    SignFinder(const LevelSet& levelSet, const Point& from, const Point& to, int effort)
        : levelSet_(levelSet), from_(from), to_(to), step_(to - from), effort_(effort) {}

    std::vector<SignStretch> find() {
        search(rootAt(0), rootAt(1), 0);
        absorbTangencies();
        return std::move(stretches_);
    }

private:
    Point pointAt(double t) const { return t == 1 ? to_ : Point(from_ + t * step_); }
    Root rootAt(double t) const { return {t, levelSet_.at(pointAt(t))}; }

    void extend(double end, int sign) {
        if (!stretches_.empty() && stretches_.back().sign == sign)
            stretches_.back().end = end;
        else
            stretches_.push_back({end, sign});
        if (countOf(stretches_) > limits::crossingsPerEdge + 1)
            throw unsolvable("mesh.n", "the interface crosses one edge more than " +
                                           std::to_string(limits::crossingsPerEdge) + " times, near " +
                                           placeText(from_, from_.z() == 0 ? 2 : 3) +
                                           ". Choose a much finer mesh, or a smoother level set.")
                .at({from_, from_.z() == 0 ? 2 : 3})
                .offering({{Remedy::FinerMesh}});
    }

    void addMonotone(const Root& a, const Root& b) {
        if (a.sample.sign * b.sample.sign < 0)
            extend(std::lerp(a.t, b.t, findRoot(levelSet_, pointAt(a.t), pointAt(b.t), a.sample, b.sample).t),
                   a.sample.sign);
        extend(b.t, b.sample.sign != 0 ? b.sample.sign : a.sample.sign);
    }

    /// The fallback for a stretch that bounds do not settle, which is assumed to hold at most one extremum.
    void addAroundExtremum(const Root& a, const Root& b) {
        const auto rises = [&](const Root& at) { return at.sample.gradient.dot(step_) > 0; };
        if (rises(a) == rises(b))
            return addMonotone(a, b);
        Root low = a;
        Root high = b;
        for (int step = 0; step < 45 && (low.sample.sign == a.sample.sign || low.sample.sign == 0); ++step) {
            const Root middle = rootAt((low.t + high.t) / 2);
            (rises(middle) == rises(a) ? low : high) = middle;
        }
        if (low.t > a.t)
            addMonotone(a, low);
        addMonotone(low, b);
    }

    /// Whether a stretch is proven to be monotone or to keep its sign.
    bool isSettled(const Root& a, const Root& b, const Enclosure& bounds) const {
        const Interval slope = bounds.slope(step_);
        const bool tooFarToReachZero = bounds.smooth() && a.sample.sign * b.sample.sign > 0 &&
                                       std::abs(a.sample.value + b.sample.value) > slope.magnitude() * (b.t - a.t);
        const bool monotone = !slope.containsZero() || (bounds.smooth() && (slope.low == 0 || slope.high == 0));
        return !bounds.value.containsZero() || tooFarToReachZero || monotone;
    }

    void search(const Root& a, const Root& b, int depth) {
        const double width = b.t - a.t;
        const Enclosure bounds = levelSet_.over(Box::around(std::array{pointAt(a.t), pointAt(b.t)}));
        if (depth == 0)
            smooth_ = bounds.smooth();
        if (isSettled(a, b, bounds))
            return addMonotone(a, b);
        const Root middle = rootAt(a.t + width / 2);
        if (a.sample.sign == 0 && b.sample.sign == 0 && middle.sample.sign == 0 &&
            rootAt(a.t + 0.2718 * width).sample.sign == 0 && (bounds.smooth() || width < 0.02))
            return extend(b.t, 0);
        if ((--effort_ < 0 && depth >= 3) || width * step_.norm() < levelSet_.tolerance())
            return addAroundExtremum(a, b);
        search(a, middle, depth + 1);
        search(middle, b, depth + 1);
    }

    /// Round a tangency, a short stretch is zero within the tolerance. A smooth level set cannot truly vanish on part
    /// of a segment, so such a stretch goes to its neighbours.
    void absorbTangencies() {
        const std::vector<SignStretch> found = std::exchange(stretches_, {});
        double start = 0;
        for (std::size_t k = 0; k < found.size(); start = found[k++].end) {
            const SignStretch& stretch = found[k];
            if (stretch.sign != 0 || found.size() == 1 || (!smooth_ && stretch.end - start > 1e-4))
                extend(stretch.end, stretch.sign);
            else if (k > 0)
                extend(k + 1 == found.size() ? 1 : (start + stretch.end) / 2, found[k - 1].sign);
        }
    }

    const LevelSet& levelSet_;
    Point from_;
    Point to_;
    Point step_;
    int effort_;
    bool smooth_ = true;
    std::vector<SignStretch> stretches_;
};

} // namespace

Root findRoot(const LevelSet& levelSet, const Point& from, const Point& to, const Sample& atFrom, const Sample& atTo) {
    if (atFrom.value == 0 || atTo.value == 0 || (atFrom.value < 0) == (atTo.value < 0))
        return std::abs(atFrom.value) <= std::abs(atTo.value) ? Root{0, atFrom} : Root{1, atTo};
    const Point step = to - from;
    const double precision = levelSet.tolerance() / 16 / step.norm();
    double low = 0;
    double high = 1;
    Root root{atFrom.value / (atFrom.value - atTo.value), {}};
    for (int iteration = 0; iteration < 100; ++iteration) {
        root.sample = levelSet.at(from + root.t * step);
        if (root.sample.value == 0)
            return root;
        ((root.sample.value < 0) == (atFrom.value < 0) ? low : high) = root.t;
        const double newton = root.t - root.sample.value / root.sample.gradient.dot(step);
        const bool inside = newton >= low && newton <= high;
        if (inside && root.sample.sign == 0 && std::abs(newton - root.t) <= precision)
            return {newton, root.sample};
        if (high - low <= precision)
            break;
        root.t = inside && newton != root.t && iteration < 12 ? newton : (low + high) / 2;
    }
    // The bracket has closed. A value that has not shrunk with it belongs to a step or a pole.
    const double atEnds = std::max(std::abs(atFrom.value), std::abs(atTo.value));
    if (precision < 1e-9 && atFrom.sign * atTo.sign < 0 && std::abs(root.sample.value) > 0.01 * atEnds &&
        (root.sample.sign != 0 || std::abs(root.sample.value) > atEnds))
        levelSet.refuseJump(from + root.t * step);
    return root;
}

std::vector<SignStretch> signStretches(const LevelSet& levelSet, const Point& from, const Point& to, int effort) {
    return SignFinder(levelSet, from, to, effort).find();
}

} // namespace ifelab
