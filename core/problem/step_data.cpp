#include "core/problem/step_data.h"

#include "core/problem/definitions.h"

#include <map>

namespace ifelab {
namespace {

/// How each node of a formula depends on the time and the position.
struct Dependence {
    int degree = 0; ///< in t: 0, 1, or 2 for anything else
    bool readsPlace = false;
};

/// Whether an operation is linear in those of its operands that depend on the time.
bool isLinearInTime(const Node& node, const std::map<int, Dependence>& dependences) {
    const auto isFixed = [&](int k) { return dependences.at(node.operands.at(k)).degree == 0; };
    return node.op == Op::Add || node.op == Op::Subtract || node.op == Op::Negate ||
           (node.op == Op::Multiply && (isFixed(0) || isFixed(1))) || (node.op == Op::Divide && isFixed(1)) ||
           (node.op == Op::Select && isFixed(0));
}

std::map<int, Dependence> dependencesIn(Expression formula) {
    std::map<int, Dependence> found{{-1, {}}};
    for (const int node : formula.graph->ancestors({formula})) {
        const Node& own = formula.graph->nodes()[node];
        const auto [a, b, c] = std::array{found[own.operands[0]], found[own.operands[1]], found[own.operands[2]]};
        const int highest = std::max({a.degree, b.degree, c.degree});
        const bool isTime = own.op == Op::Input && own.index == Graph::timeInput;
        found[node] = {isTime                                       ? 1
                       : isLinearInTime(own, found) || highest == 0 ? highest
                                                                    : 2,
                       (own.op == Op::Input && !isTime) || a.readsPlace || b.readsPlace || c.readsPlace};
    }
    return found;
}

/// The sum of a formula's values at several moments, with weights that add up to 1. It is taken inside sums and
/// constant factors, so that g(x) h(t) costs no more at each point than it did.
class TimeAverage {
public:
    TimeAverage(Expression formula, std::vector<TimeBounds::Reading> readings)
        : graph_(*formula.graph), dependences_(dependencesIn(formula)), readings_(std::move(readings)) {}

    Expression of(int node) {
        if (dependences_.at(node).degree == 0)
            return {&graph_, node};
        if (!averages_.contains(node)) {
            const Node own = graph_.nodes()[node];
            const auto [a, b, c] = own.operands;
            const Expression average =
                isLinearInTime(own, dependences_) ? call(own.op, of(a), of(b), of(c)) : summed({&graph_, node});
            averages_[node] = average;
        }
        return averages_[node];
    }

private:
    Expression summed(Expression formula) {
        std::map<int, double> weights;
        for (const auto& [time, weight] : readings_)
            weights[atTime(formula, time).node] += weight;
        if (weights.size() == 1)
            return {&graph_, weights.begin()->first};
        Expression sum = graph_.constant(0);
        for (const auto& [node, weight] : weights)
            sum = sum + graph_.constant(weight) * Expression{&graph_, node};
        return sum;
    }

    Graph& graph_;
    std::map<int, Dependence> dependences_;
    std::vector<TimeBounds::Reading> readings_;
    std::map<int, Expression> averages_;
};

} // namespace

Expression StepData::atEnd(Expression formula) const {
    if (!moment_.spans.empty() && TimeBounds({formula}, box_).switchesAt(moment_.time)) {
        Graph& graph = *formula.graph;
        formula = graph.rewritten(formula, [&](int node, const auto&) -> std::optional<Expression> {
            if (const Op op = graph.nodes()[node].op; op == Op::Less || op == Op::LessOrEqual || op == Op::Floor)
                return atTime({&graph, node}, moment_.time * (1 - TimeBounds::blur));
            return std::nullopt;
        });
    }
    return atTime(formula, moment_.time);
}

Expression StepData::withEdgesAtEnd(Expression formula) const {
    const std::map<int, Dependence> dependences = dependencesIn(formula);
    Graph& graph = *formula.graph;
    return graph.rewritten(formula, [&](int node, const auto&) -> std::optional<Expression> {
        const Op op = graph.nodes()[node].op;
        if ((op == Op::Less || op == Op::LessOrEqual) && dependences.at(node).readsPlace)
            return atEnd({&graph, node});
        return std::nullopt;
    });
}

TimeBounds StepData::boundsOf(Expression formula) const {
    std::vector<Expression> watched = interfaceMoves_ ? std::vector<Expression>() : bodies_;
    watched.push_back(formula);
    return {watched, box_};
}

Expression StepData::held(Expression formula) const {
    if (moment_.spans.empty())
        return atEnd(formula);
    if (interfaceMoves_)
        formula = withEdgesAtEnd(formula);
    const TimeBounds bounds = boundsOf(formula);
    const auto [from, to, share] = moment_.spans.front();
    if (!bounds.firstSwitch(from, to) && bounds.steepnessOver(from, to) != Steepness::Spiked)
        return atEnd(formula);
    return TimeAverage(formula, bounds.meanOver(from, to)).of(formula.node);
}

Expression StepData::load(Expression formula, bool isClosed, bool stepsAreChosen) const {
    // Each reading of an edge that moves is one more jump to integrate over. Chosen steps follow the edge closely, so
    // one reading will do, except near the moments at which it enters or leaves something.
    const auto isFarFromSwitches = [&] {
        const double margin = 8 * (moment_.time - moment_.spans.back().from);
        return !boundsOf(formula).firstSwitch(std::max(moment_.time - margin, 0.0), moment_.time + margin);
    };
    if (const Expression frozen = withEdgesAtEnd(formula);
        frozen.node != formula.node &&
        (interfaceMoves_ || (stepsAreChosen && !moment_.spans.empty() && isFarFromSwitches())))
        formula = frozen;
    if (moment_.spans.empty() || (!isClosed && dependencesIn(formula).at(formula.node).degree <= 1))
        return atEnd(formula);
    const TimeBounds bounds = boundsOf(formula);
    std::vector<TimeBounds::Reading> readings;
    for (const auto& [from, to, share] : moment_.spans)
        for (const auto& [time, weight] : bounds.meanOver(from, to))
            readings.push_back({time, share * weight});
    return TimeAverage(formula, std::move(readings)).of(formula.node);
}

} // namespace ifelab
