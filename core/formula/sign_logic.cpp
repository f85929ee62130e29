#include "core/formula/sign_logic.h"

#include <algorithm>

namespace ifelab {
namespace {

using Logic = SignLogic::Kind;

/// A sum of several abs doubles the leaves with each term, and so does each crease that is chosen between.
constexpr std::size_t mostLeaves = 1024;

std::size_t leafCount(const SignLogic& logic) {
    std::size_t count = logic.parts.empty() ? 1 : 0;
    for (const SignLogic& part : logic.parts)
        count += leafCount(part);
    return count;
}

bool isCrease(const Graph& graph, const Node& node) {
    return node.op == Op::Abs || node.op == Op::Min || node.op == Op::Max ||
           (node.op == Op::Sqrt && graph.nodes()[node.operands[0]].op == Op::Square);
}

bool hasCreases(Expression formula) {
    const Graph& graph = *formula.graph;
    return std::ranges::any_of(graph.ancestors({formula}),
                               [&](int node) { return isCrease(graph, graph.nodes()[node]); });
}

SignLogic combined(Logic kind, SignLogic a, SignLogic b) {
    SignLogic whole{kind, {}};
    for (SignLogic* operand : {&a, &b})
        if (operand->kind == kind)
            std::ranges::move(operand->parts, std::back_inserter(whole.parts));
        else
            whole.parts.push_back(std::move(*operand));
    return whole;
}

/// Applies a monotone function to nested least and greatest values, by applying it to their leaves.
template <class Function>
SignLogic mapped(SignLogic logic, bool isDecreasing, const Function& function) {
    if (logic.kind == Logic::Leaf)
        return function(logic.formula);
    if (isDecreasing)
        logic.kind = logic.kind == Logic::Least ? Logic::Greatest : Logic::Least;
    for (SignLogic& part : logic.parts)
        part = mapped(std::move(part), isDecreasing, function);
    return logic;
}

SignLogic leafOf(Expression formula) {
    return {Logic::Leaf, formula};
}

SignLogic negated(SignLogic logic) {
    return mapped(std::move(logic), true, [](Expression leaf) { return leafOf(-leaf); });
}

/// Writes the value of a formula, and not just its sign, as nested least and greatest values.
SignLogic extremesOf(Expression formula) {
    const Node node = formula.graph->nodes()[formula.node];
    const Expression a{formula.graph, node.operands[0]};
    const Expression b{formula.graph, node.operands[1]};
    SignLogic found = leafOf(formula);
    if (node.op == Op::Min || node.op == Op::Max) {
        return combined(node.op == Op::Min ? Logic::Least : Logic::Greatest, extremesOf(a), extremesOf(b));
    }
    if (node.op == Op::Abs) {
        const SignLogic inner = extremesOf(a);
        return 2 * leafCount(inner) > mostLeaves ? found : combined(Logic::Greatest, inner, negated(inner));
    }
    if (node.op == Op::Add || node.op == Op::Subtract) {
        const SignLogic left = extremesOf(a);
        const SignLogic right = extremesOf(b);
        const auto staysCreased = [](const SignLogic& term) {
            return term.kind == Logic::Leaf && hasCreases(term.formula);
        };
        if (const std::size_t count = leafCount(left) * leafCount(right);
            count > 1 && count <= mostLeaves && !staysCreased(left) && !staysCreased(right))
            found = mapped(left, false, [&](Expression first) {
                return mapped(right, node.op == Op::Subtract,
                              [&](Expression second) { return leafOf(call(node.op, first, second)); });
            });
    } else if ((node.op == Op::Multiply && (a.constant() || b.constant())) || (node.op == Op::Divide && b.constant())) {
        const Expression factor = b.constant() ? b : a;
        found = mapped(extremesOf(b.constant() ? a : b), *factor.constant() < 0,
                       [&](Expression leaf) { return leafOf(call(node.op, leaf, factor)); });
    } else if (node.op == Op::Negate || node.op == Op::Sqrt || node.op == Op::Exp || node.op == Op::Tanh) {
        found =
            mapped(extremesOf(a), node.op == Op::Negate, [&](Expression leaf) { return leafOf(call(node.op, leaf)); });
    }
    return found;
}

bool isLinear(Expression formula) {
    const Graph& graph = *formula.graph;
    return std::ranges::all_of(
               graph.ancestors({formula}),
               [&](int node) { return graph.nodes()[node].op <= Op::Negate && graph.nodes()[node].op != Op::Drawn; }) &&
           std::ranges::all_of(std::array{0, 1, 2},
                               [&](int axis) { return formula.derivative(axis).constant().has_value(); });
}

/// A formula that is not monotone in its abs, min or max, such as that of a box with round corners, is smooth between
/// the planes on which those switch. Returns nothing if some switch is curved, or if the `budget` of leaves runs out.
std::optional<SignLogic> choicesOf(Expression formula, std::size_t& budget) {
    Graph& graph = *formula.graph;
    const std::vector<int> nodes = graph.ancestors({formula});
    const auto crease = std::ranges::find_if(nodes, [&](int node) { return isCrease(graph, graph.nodes()[node]); });
    if (crease == nodes.end())
        return budget-- > 0 ? std::optional(leafOf(withoutRoot(formula))) : std::nullopt;
    const Node node = graph.nodes()[*crease];
    const Expression a{&graph, node.op == Op::Sqrt ? graph.nodes()[node.operands[0]].operands[0] : node.operands[0]};
    const Expression b = node.operands[1] < 0 ? -a : Expression{&graph, node.operands[1]};
    SignLogic choice{Logic::Choice, a - b};
    if (!isLinear(choice.formula))
        return std::nullopt;
    for (const Expression option : node.op == Op::Min ? std::array{a, b} : std::array{b, a}) {
        const auto replace = [&](int each, const auto&) {
            return each == *crease ? std::optional(option) : std::nullopt;
        };
        std::optional<SignLogic> part = choicesOf(graph.rewritten(formula, replace), budget);
        if (!part)
            return std::nullopt;
        choice.parts.push_back(std::move(*part));
    }
    return choice;
}

/// Takes a leaf apart further, by rules that keep only its sign.
SignLogic refined(Expression formula, bool isWhole) {
    Graph& graph = *formula.graph;
    const Node node = graph.nodes()[formula.node];
    const Expression a{&graph, node.operands[0]};
    const Expression b{&graph, node.operands[1]};
    if (node.op == Op::Multiply && !a.constant() && !b.constant())
        return combined(Logic::Product, signLogicOf(a), signLogicOf(b));
    if (node.op == Op::Subtract && b.constant() > 0.0) {
        const Node first = graph.nodes()[a.node];
        const Expression inner{&graph, first.operands[0]};
        if (first.op == Op::Square)
            return signLogicOf(call(Op::Abs, inner) - call(Op::Sqrt, b));
    }
    if (!hasCreases(formula))
        return leafOf(isWhole ? formula : withoutRoot(formula));
    std::size_t budget = mostLeaves;
    return choicesOf(formula, budget).value_or(leafOf(formula));
}

} // namespace

Expression withoutRoot(Expression formula) {
    const std::vector<Node>& nodes = formula.graph->nodes();
    const Node node = nodes[formula.node];
    const Expression a{formula.graph, node.operands[0]};
    const Expression b{formula.graph, node.operands[1]};
    if (node.op == Op::Negate)
        return -withoutRoot(a);
    if (node.op != Op::Subtract || !(b.constant() > 0.0) || nodes[a.node].op != Op::Sqrt)
        return formula;
    return Expression{formula.graph, nodes[a.node].operands[0]} - b * b;
}

SignLogic signLogicOf(Expression formula) {
    const SignLogic extremes = extremesOf(formula);
    return mapped(extremes, false, [&](Expression leaf) { return refined(leaf, extremes.kind == Logic::Leaf); });
}

} // namespace ifelab
