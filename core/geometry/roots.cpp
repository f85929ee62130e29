#include "core/geometry/roots.h"

#include "core/base/error.h"
#include "core/base/limits.h"

namespace ifelab {
namespace {

class RunFinder {
public:
    RunFinder(const LevelSet& levelSet, const Point& from, const Point& to, int effort,
              std::optional<Interval> bend = {})
        : levelSet_(levelSet), from_(from), to_(to), step_(to - from), effort_(effort), bend_(bend) {}

    std::vector<Run> find() {
        search(rootAt(0), rootAt(1), 0);
        absorbTangencies();
        return std::move(runs_);
    }

private:
    Point pointAt(double t) const { return t == 1 ? to_ : Point(from_ + t * step_); }
    Root rootAt(double t) const { return {t, levelSet_.at(pointAt(t))}; }

    void extend(double end, int sign) {
        if (!runs_.empty() && runs_.back().sign == sign)
            runs_.back().end = end;
        else
            runs_.push_back({end, sign});
        if (countOf(runs_) > limits::crossingsPerEdge + 1)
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
    bool isPlain(const Root& a, const Root& b, const Enclosure& bounds) const {
        const Interval slope = bounds.slope(step_);
        const bool tooFarToReachZero = bounds.smooth() && a.sample.sign * b.sample.sign > 0 &&
                                       std::abs(a.sample.value + b.sample.value) > slope.magnitude() * (b.t - a.t);
        const bool monotone = !slope.containsZero() || (bounds.smooth() && (slope.low == 0 || slope.high == 0));
        return !bounds.value.containsZero() || tooFarToReachZero || monotone;
    }

    /// The slope leaves its chord by at most half the width times the bend's radius. The value lies above the
    /// parabola that has the largest bend.
    bool isPlain(const Root& a, const Root& b, const Interval& bend) const {
        const double width = b.t - a.t;
        const auto [least, most] = std::minmax({a.sample.gradient.dot(step_), b.sample.gradient.dot(step_)});
        const double doubt = bend.low >= 0 || bend.high <= 0 ? 0 : bend.radius() * width / 2;
        if (least >= doubt || most <= -doubt)
            return true;
        const double roots = std::sqrt(std::abs(a.sample.value)) + std::sqrt(std::abs(b.sample.value));
        return a.sample.sign * b.sample.sign > 0 &&
               (a.sample.sign > 0 ? bend.high : -bend.low) * width * width / 2 < roots * roots;
    }

    void search(const Root& a, const Root& b, int depth) {
        const double width = b.t - a.t;
        const Enclosure bounds =
            bend_ ? Enclosure() : levelSet_.over(Box::around(std::array{pointAt(a.t), pointAt(b.t)}));
        if (depth == 0)
            smooth_ = bounds.smooth();
        if (bend_ ? isPlain(a, b, *bend_) : isPlain(a, b, bounds))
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
        const std::vector<Run> found = std::exchange(runs_, {});
        double start = 0;
        for (std::size_t k = 0; k < found.size(); start = found[k++].end) {
            const Run& run = found[k];
            if (run.sign != 0 || found.size() == 1 || (!smooth_ && run.end - start > 1e-4))
                extend(run.end, run.sign);
            else if (k > 0)
                extend(k + 1 == found.size() ? 1 : (start + run.end) / 2, found[k - 1].sign);
        }
    }

    const LevelSet& levelSet_;
    Point from_;
    Point to_;
    Point step_;
    int effort_;
    std::optional<Interval> bend_; ///< bounds the second derivative with respect to t
    bool smooth_ = true;
    std::vector<Run> runs_;
};

/// The root of the cubic that has the values and slopes of both ends, which saves two steps of Newton's. Where that is
/// not found at once, the secant's.
double firstGuess(const Sample& atFrom, const Sample& atTo, const Point& step) {
    const double rise = atTo.value - atFrom.value;
    const double linear = atFrom.gradient.dot(step);
    const double cubic = linear + atTo.gradient.dot(step) - 2 * rise;
    const double square = rise - linear - cubic;
    const double secant = -atFrom.value / rise;
    double t = secant;
    for (int iteration = 0; iteration < 3; ++iteration)
        t -= (atFrom.value + t * (linear + t * (square + t * cubic))) / (linear + t * (2 * square + 3 * t * cubic));
    return t > 0 && t < 1 && std::abs(t - secant) < 0.25 ? t : secant;
}

} // namespace

Root findRoot(const LevelSet& levelSet, const Point& from, const Point& to, const Sample& atFrom, const Sample& atTo) {
    if (atFrom.value == 0 || atTo.value == 0 || (atFrom.value < 0) == (atTo.value < 0))
        return std::abs(atFrom.value) <= std::abs(atTo.value) ? Root{0, atFrom} : Root{1, atTo};
    const Point step = to - from;
    const double precision = levelSet.tolerance() / 16 / step.norm();
    double low = 0;
    double high = 1;
    Root root{firstGuess(atFrom, atTo, step), {}};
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

std::vector<Root> findRoots(const LevelSet& levelSet, Points from, Points to) {
    constexpr int mostSteps = 5;
    constexpr Id worthABatch = 16;
    std::vector<Root> roots(from.size());
    const auto findAlone = [&](Id k) {
        roots[k] = findRoot(levelSet, from[k], to[k], levelSet.at(from[k]), levelSet.at(to[k]));
    };
    if (countOf(roots) < worthABatch) {
        for (Id k = 0; k < countOf(roots); ++k)
            findAlone(k);
        return roots;
    }
    const auto sampleAt = [&](const Matrix& jets, Id k) { return levelSet.sample(jets(k, 0), jets.row(k).tail<3>()); };
    const Matrix atFrom = levelSet.jetsAt(from);
    const Matrix atTo = levelSet.jetsAt(to);
    std::vector<Id> open(from.size());
    for (Id k = 0; k < countOf(roots); ++k)
        roots[open[k] = k].t = firstGuess(sampleAt(atFrom, k), sampleAt(atTo, k), to[k] - from[k]);
    std::vector<Point> points;
    for (int step = 1; !open.empty(); ++step) {
        points.resize(open.size());
        std::ranges::transform(open, points.begin(),
                               [&](Id k) -> Point { return from[k] + roots[k].t * (to[k] - from[k]); });
        const Matrix jets = levelSet.jetsAt(points);
        for (Id row = 0; const Id k : std::exchange(open, {})) {
            Root& root = roots[k];
            root.sample = sampleAt(jets, row++);
            const double change = root.sample.value / root.sample.gradient.dot(to[k] - from[k]);
            root.t -= change;
            const bool isThere = root.sample.sign == 0 && std::abs(change) < 1e-7;
            if (!(root.t >= 0 && root.t <= 1) || (!isThere && step == mostSteps))
                findAlone(k);
            else if (!isThere)
                open.push_back(k);
        }
    }
    return roots;
}

std::vector<Run> signRuns(const LevelSet& levelSet, const Point& from, const Point& to, int effort) {
    return RunFinder(levelSet, from, to, effort).find();
}

std::vector<Run> signRuns(const LevelSet& levelSet, const Point& from, const Point& to, const HessianBounds& hessian) {
    const Point step = to - from;
    const double middle = step.dot(hessian.middle * step);
    const double radius = step.cwiseAbs().dot(hessian.radius * step.cwiseAbs());
    return RunFinder(levelSet, from, to, usualEffort, Interval{middle - radius, middle + radius}).find();
}

} // namespace ifelab
