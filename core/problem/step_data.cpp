#include "core/problem/step_data.h"

#include "core/problem/definitions.h"

#include <map>

namespace ifelab {
namespace {

/// The sum of a formula's values at several moments, with weights that add up to 1. It is taken inside sums and
/// constant factors, so that g(x) h(t) costs no more at each point than it did.
class TimeAverage {
public:
    TimeAverage(Graph& graph, std::vector<TimeBounds::Reading> readings)
        : graph_(graph), readings_(std::move(readings)) {}

    Expression of(int node) {
        if (!Expression{&graph_, node}.readsTime())
            return {&graph_, node};
        if (!averages_.contains(node)) {
            const Node own = graph_.nodes()[node];
            const auto [a, b, c] = own.operands;
            const Expression average =
                graph_.isLinearInTime(own) ? call(own.op, of(a), of(b), of(c)) : summed({&graph_, node});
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
    Graph& graph = *formula.graph;
    return graph.rewritten(formula, [&](int node, const auto&) -> std::optional<Expression> {
        const Op op = graph.nodes()[node].op;
        if ((op == Op::Less || op == Op::LessOrEqual) && graph.nodes()[node].readsPlace)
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
    return TimeAverage(*formula.graph, bounds.meanOver(from, to)).of(formula.node);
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
    if (moment_.spans.empty() || (!isClosed && formula.graph->nodes()[formula.node].timeDegree <= 1))
        return atEnd(formula);
    const TimeBounds bounds = boundsOf(formula);
    std::vector<TimeBounds::Reading> readings;
    for (const auto& [from, to, share] : moment_.spans)
        for (const auto& [time, weight] : bounds.meanOver(from, to))
            readings.push_back({time, share * weight});
    return TimeAverage(*formula.graph, std::move(readings)).of(formula.node);
}

} // namespace ifelab
