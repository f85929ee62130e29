#include "core/formula/time_bounds.h"

#include <deque>

namespace ifelab {
namespace {

/// The number of the branch that a piecewise operation takes, given its first operand minus its second.
double branchOf(Op op, double difference) {
    if (!std::isfinite(difference))
        return 0;
    return op == Op::Floor                                              ? std::floor(difference)
           : (op == Op::LessOrEqual ? difference <= 0 : difference < 0) ? 1
                                                                        : 0;
}

bool hasBranches(Op op) {
    return op == Op::Abs || op == Op::Floor || op == Op::Min || op == Op::Max || op == Op::Less ||
           op == Op::LessOrEqual;
}

/// The ranges that a step's minimum and maximum over the box sweep during a span of time. `bounds` holds those over the
/// whole span, and then those at its start, its middle and its end.
std::array<Interval, 2> rangesOfExtremes(const std::array<std::vector<Interval>, 4>& bounds, int step) {
    std::array extremes{Interval{bounds[0][step].low, -infinity}, Interval{infinity, bounds[0][step].high}};
    for (const std::vector<Interval>& instant : std::span(bounds).subspan(1)) {
        extremes[0].high = std::max(extremes[0].high, instant[step].low);
        extremes[1].low = std::min(extremes[1].low, instant[step].high);
    }
    return extremes;
}

bool isInfinite(const Interval& range) {
    return range.low == range.high && std::isinf(range.low);
}

/// On [-1, 1], the positive nodes of the Gauss rules with two and with four points, and their weights in a mean.
const std::vector<TimeBounds::Reading> twoGaussPoints{{0.5773502691896257, 0.5}};
const std::vector<TimeBounds::Reading> fourGaussPoints{{0.3399810435848563, 0.3260725774312731},
                                                       {0.8611363115940526, 0.1739274225687269}};

} // namespace

TimeBounds::TimeBounds(const std::vector<Expression>& formulas, const Box& box) : boxes_{box} {
    const Graph& graph = *formulas.front().graph;
    std::vector<int> stepOf(graph.nodes().size());
    for (const int node : graph.ancestors(formulas)) {
        stepOf[node] = countOf(steps_);
        for (int& operand : steps_.emplace_back(graph.nodes()[node]).operands)
            operand = operand < 0 ? operand : stepOf[operand];
    }
    for (const Expression& formula : formulas)
        if (formula.readsTime())
            outputs_.push_back(stepOf[formula.node]);
    if (outputs_.empty())
        steps_.clear();
    // A sum of products of a function of t and a function of the position cannot travel, so it needs no targets.
    const auto mayTravel = [](const Node& step) {
        constexpr std::array separable{Op::Add, Op::Subtract, Op::Multiply, Op::Chain, Op::Negate, Op::Select};
        return step.timeDegree > 0 && step.readsPlace && std::ranges::count(separable, step.op) == 0;
    };
    if (std::ranges::any_of(steps_, mayTravel))
        findTargets();
}

void TimeBounds::findTargets() {
    constexpr int mostBoxes = 9;
    const Box whole = boxes_.front();
    const auto add = [&](const Box& target) {
        const auto isSame = [&](const Box& other) { return other.min == target.min && other.max == target.max; };
        if (((target.max - target.min).array() < (whole.max - whole.min).array() / 2).any() &&
            (target.min.array() <= target.max.array()).all() && std::ranges::none_of(boxes_, isSame))
            boxes_.push_back(target);
    };
    const std::vector<Interval> bounds = boundsOver(0, 0, whole);
    for (int k = 0; k < countOf(steps_) && countOf(boxes_) < mostBoxes; ++k) {
        const Op op = steps_[k].op;
        if (steps_[k].timeDegree > 0 || bounds[k].low == bounds[k].high)
            continue;
        if (op == Op::Exp || op == Op::Less || op == Op::LessOrEqual)
            add(supportOf(k, [&](const Interval& value) { return value.high < 1e-4 * bounds[k].high; }));
        if (op == Op::Less || op == Op::LessOrEqual)
            add(supportOf(k, [](const Interval& value) { return value.low == 1; }));
    }
}

/// A box outside which the step's value `isAbsent`. Each wall of the whole box is moved inwards by bisection.
Box TimeBounds::supportOf(int step, const std::function<bool(const Interval&)>& isAbsent) const {
    Box support = boxes_.front();
    for (int axis = 0; axis < 3; ++axis) {
        for (const auto& [wall, opposite] : {std::pair(&Box::min, &Box::max), std::pair(&Box::max, &Box::min)}) {
            double inner = (support.*opposite)[axis];
            for (int halvings = 0; halvings < 16 && inner != (support.*wall)[axis]; ++halvings) {
                Box slab = support;
                const double middle = (slab.*opposite)[axis] = ((support.*wall)[axis] + inner) / 2;
                (isAbsent(boundsOver(0, 0, slab)[step]) ? (support.*wall)[axis] : inner) = middle;
            }
        }
    }
    return support;
}

std::vector<Interval> TimeBounds::boundsOver(double from, double to, const Box& box) const {
    std::vector<Interval> bounds;
    bounds.reserve(steps_.size());
    for (const Node& step : steps_) {
        const auto operand = [&](int k) { return step.operands.at(k) < 0 ? Interval() : bounds[step.operands.at(k)]; };
        if (step.op == Op::Constant)
            bounds.push_back({step.constant, step.constant});
        else if (step.op == Op::Drawn)
            bounds.push_back({-infinity, infinity});
        else if (step.op != Op::Input)
            bounds.push_back(enclose(step.op, operand(0), operand(1), operand(2)));
        else if (step.timeDegree > 0)
            bounds.push_back({from, to});
        else
            bounds.push_back(step.index < Graph::firstNormalInput ? Interval{box.min[step.index], box.max[step.index]}
                                                                  : Interval{-1, 1});
    }
    return bounds;
}

/// Marks the steps on which the outputs depend, leaving out branches that are not taken and whatever multiplies zero.
std::vector<bool> TimeBounds::stepsThatMatter(const std::vector<Interval>& bounds) const {
    std::vector<bool> matters(steps_.size());
    for (const int output : outputs_)
        matters[output] = true;
    const auto isZero = [&](int step) { return bounds[step].magnitude() == 0; };
    for (std::size_t k = steps_.size(); k-- > 0;) {
        std::array<int, 3> operands = steps_[k].operands;
        const auto [a, b, c] = operands;
        if (steps_[k].op == Op::Select && (isZero(a) || !bounds[a].containsZero()))
            operands.at(isZero(a) ? 1 : 2) = -1;
        if (steps_[k].op == Op::Multiply && isZero(a) != isZero(b))
            operands.at(isZero(a) ? 1 : 0) = -1;
        for (const int operand : operands)
            if (matters[k] && operand >= 0)
                matters[operand] = true;
    }
    return matters;
}

TimeBounds::Finding TimeBounds::scan(double from, double to) const {
    Finding finding;
    for (const Box& box : boxes_)
        scan(from, to, box, finding);
    return finding;
}

void TimeBounds::scan(double from, double to, const Box& box, Finding& finding) const {
    const double middle = (from + to) / 2;
    const std::array bounds{boundsOver(from, to, box), boundsOver(from, from, box), boundsOver(middle, middle, box),
                            boundsOver(to, to, box)};
    const std::vector<bool> matters = stepsThatMatter(bounds[0]);
    for (std::size_t k = 0; k < steps_.size(); ++k) {
        const Op op = steps_[k].op;
        const int a = steps_[k].operands[0];
        const int b = steps_[k].operands[1];
        if (!matters[k] || steps_[k].timeDegree == 0 || a < 0)
            continue;
        if (!hasBranches(op)) {
            const std::array extremes{rangesOfExtremes(bounds, a), rangesOfExtremes(bounds, b < 0 ? a : b)};
            for (const int end : {0, 1})
                if (!isInfinite(extremes[0].at(end)) && !isInfinite(extremes[1].at(end)))
                    finding.steepness =
                        std::max(finding.steepness, steepnessOf(op, extremes[0].at(end), extremes[1].at(end)));
            continue;
        }
        const auto branchesOn = [&](const std::vector<Interval>& values) {
            const Interval difference = b < 0 ? values[a] : enclose(Op::Subtract, values[a], values[b], {});
            return std::array{branchOf(op, difference.low), branchOf(op, difference.high)};
        };
        const std::array<double, 2> whole = branchesOn(bounds[0]);
        const std::array<double, 2> inMiddle = branchesOn(bounds[2]);
        finding.switches = finding.switches || branchesOn(bounds[1]) != inMiddle || branchesOn(bounds[3]) != inMiddle;
        finding.maySwitch = finding.maySwitch || finding.switches || whole != inMiddle;
    }
}

/// Finds the first switch by bisection. The budget ends the search where bounds never become tight, as those of
/// abs(t^2 - 2t + 1) do not at t = 1.
std::optional<double> TimeBounds::search(double from, double to, int& budget) const {
    const Finding finding = --budget > 0 ? scan(from, to) : Finding();
    const double middle = (from + to) / 2;
    if (!finding.maySwitch)
        return std::nullopt;
    if (to - from <= blur / 10 * to)
        return finding.switches ? std::optional(middle) : std::nullopt;
    const std::optional<double> earlier = search(from, middle, budget);
    return earlier ? earlier : search(middle, to, budget);
}

std::optional<double> TimeBounds::firstSwitch(double from, double to) const {
    int budget = 2000;
    const double first = std::max(from * (1 + blur), 1e-30 * to);
    const double last = to * (1 - blur);
    return steps_.empty() || first >= last ? std::nullopt : search(first, last, budget);
}

bool TimeBounds::switchesAt(double time) const {
    return !steps_.empty() && scan(time * (1 - blur), time * (1 + blur)).switches;
}

Steepness TimeBounds::steepnessOver(double from, double to) const {
    return steps_.empty() ? Steepness::Gentle : scan(from * (1 + blur), to * (1 - blur)).steepness;
}

std::vector<TimeBounds::Reading> TimeBounds::meanOver(double from, double to) const {
    constexpr std::size_t mostSpans = 1024;
    std::deque<std::array<double, 2>> spans;
    for (double start = from; start < to; start = spans.back()[1])
        spans.push_back({start, spans.size() < mostSpans ? firstSwitch(start, to).value_or(to) : to});

    std::vector<Reading> readings;
    for (std::size_t count = spans.size(); !spans.empty(); spans.pop_front()) {
        const auto [start, end] = spans.front();
        const double middle = (start + end) / 2;
        if (count < mostSpans && end - start > 1e-12 * to && steepnessOver(start, end) != Steepness::Gentle) {
            spans.insert(spans.end(), {{start, middle}, {middle, end}});
            ++count;
            continue;
        }
        const bool isVeryGentle = count == 1 && steepnessOver(start, start + 4 * (end - start)) == Steepness::Gentle;
        for (const auto& [node, weight] : isVeryGentle ? twoGaussPoints : fourGaussPoints)
            for (const double offset : {-node, node})
                readings.push_back({middle + offset * (end - middle), weight * (end - start) / (to - from)});
    }
    return readings;
}

} // namespace ifelab
