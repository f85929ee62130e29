#include "core/formula/graph.h"

#include <bit>
#include <utility>

namespace ifelab {

std::optional<double> Expression::constant() const {
    if (node < 0 || graph->nodes()[node].op != Op::Constant)
        return std::nullopt;
    return graph->nodes()[node].constant;
}

bool Expression::readsTime() const {
    return node >= 0 && graph->nodes()[node].timeDegree > 0;
}

Expression Expression::derivative(int axis) const {
    return graph->derivative(*this, axis);
}

bool Graph::isLinearInTime(const Node& node) const {
    const auto isFixed = [&](int k) { return nodes_[node.operands.at(k)].timeDegree == 0; };
    return node.op == Op::Add || node.op == Op::Subtract || node.op == Op::Negate ||
           (node.op == Op::Multiply && (isFixed(0) || isFixed(1))) || (node.op == Op::Divide && isFixed(1)) ||
           (node.op == Op::Select && isFixed(0));
}

Expression Graph::intern(Node node) {
    for (const int operand : node.operands) {
        if (operand >= 0 && nodes_[operand].timeDegree > 0)
            node.timeDegree = isLinearInTime(node) ? std::max(node.timeDegree, nodes_[operand].timeDegree) : 2;
        node.readsPlace = node.readsPlace || (operand >= 0 && nodes_[operand].readsPlace);
    }
    const auto [place, isNew] = known_.try_emplace(
        {node.op, node.operands, std::bit_cast<std::uint64_t>(node.constant), node.index, node.function},
        nodes_.size());
    if (isNew)
        nodes_.push_back(node);
    return {this, place->second};
}

Expression Graph::constant(double value) {
    return intern({.op = Op::Constant, .constant = value == 0 ? 0.0 : value});
}

Expression Graph::input(int index) {
    return intern(
        {.op = Op::Input, .timeDegree = index == timeInput, .readsPlace = index != timeInput, .index = index});
}

Expression Graph::drawn(const std::shared_ptr<const PlaneFunction>& function, Expression a, Expression b) {
    const auto place = static_cast<int>(std::find(functions_.begin(), functions_.end(), function) - functions_.begin());
    if (place == static_cast<int>(functions_.size()))
        functions_.push_back(function);
    return intern({.op = Op::Drawn, .operands = {a.node, b.node, -1}, .function = place});
}

bool Graph::isSumOfSquares(int node) const {
    while (nodes_[node].op == Op::Add) {
        const auto [a, b, unused] = nodes_[node].operands;
        if (nodes_[a].op != Op::Square && nodes_[b].op != Op::Square)
            return false;
        node = nodes_[a].op == Op::Square ? b : a;
    }
    return nodes_[node].op == Op::Square;
}

/// Whole and half powers become products, which vectorise.
Expression Graph::power(Expression base, double exponent) {
    if (std::abs(exponent) > 64 || 2 * exponent != std::round(2 * exponent))
        return intern({.op = Op::Power, .operands = {base.node, constant(exponent).node, -1}});
    if (exponent == 0)
        return constant(1);
    if (exponent < 0)
        return constant(1) / power(base, -exponent);
    if (exponent != std::round(exponent))
        return power(base, exponent - 0.5) * call(Op::Sqrt, base);
    if (std::fmod(exponent, 2) == 1)
        return power(base, exponent - 1) * base;
    return power(call(Op::Square, base), exponent / 2);
}

std::optional<Expression> Graph::simplified(Op op, Expression a, Expression b, Expression c) {
    const std::optional<double> left = a.constant();
    const std::optional<double> right = b.constant();
    const Node first = nodes_[a.node];
    switch (op) {
    case Op::Add:
        if (left == 0.0 || right == 0.0)
            return left == 0.0 ? b : a;
        break;
    case Op::Subtract:
        if (left == 0.0 || right == 0.0)
            return left == 0.0 ? -b : a;
        if (a.node == b.node)
            return constant(0);
        break;
    case Op::Multiply:
    case Op::Chain:
        if (left == 0.0 || right == 0.0)
            return constant(0);
        if (left == 1.0 || right == 1.0)
            return left == 1.0 ? b : a;
        if (a.node == b.node)
            return call(Op::Square, a);
        if (op == Op::Chain && (left || right))
            return a * b;
        break;
    case Op::Divide:
        if (right == 1.0)
            return a;
        break;
    case Op::Negate:
        if (first.op == Op::Negate)
            return Expression{this, first.operands[0]};
        break;
    case Op::Square: // r^2 is smooth at the origin, though r is not
        if (first.op == Op::Sqrt && isSumOfSquares(first.operands[0]))
            return Expression{this, first.operands[0]};
        break;
    case Op::Abs:
        if (first.op == Op::Sqrt || first.op == Op::Abs || isSumOfSquares(a.node))
            return a;
        break;
    case Op::Power:
        if (right)
            return power(a, *right);
        break;
    case Op::Select:
        if (left && !std::isnan(*left))
            return *left != 0 ? b : c;
        if (b.node == c.node)
            return b;
        break;
    default:
        break;
    }
    return std::nullopt;
}

Expression Graph::make(Op op, Expression a, Expression b, Expression c) {
    const auto known = [](Expression operand) { return operand.node < 0 || operand.constant(); };
    if (known(a) && known(b) && known(c))
        return constant(apply(op, *a.constant(), b.constant().value_or(0), c.constant().value_or(0)));
    if (const std::optional<Expression> simpler = simplified(op, a, b, c))
        return *simpler;
    if ((op == Op::Add || op == Op::Multiply || op == Op::Chain) && a.node > b.node)
        std::swap(a, b);
    return intern({.op = op, .operands = {a.node, b.node, c.node}});
}

Expression Graph::rewritten(Expression expression, const Replace& replace) {
    std::map<int, Expression> images{{-1, {}}};
    for (const int node : ancestors({expression})) {
        const Node old = nodes_[node];
        const std::array operands{images[old.operands[0]], images[old.operands[1]], images[old.operands[2]]};
        const auto [a, b, c] = operands;
        if (const std::optional<Expression> other = replace(node, operands))
            images[node] = *other;
        else if (old.op == Op::Drawn)
            images[node] = intern(
                {.op = Op::Drawn, .operands = {a.node, b.node, -1}, .index = old.index, .function = old.function});
        else
            images[node] = a.node < 0 ? Expression{this, node} : make(old.op, a, b, c);
    }
    return images[expression.node];
}

std::vector<int> Graph::ancestors(const std::vector<Expression>& expressions) const {
    std::vector<bool> needed(nodes_.size());
    for (const Expression& expression : expressions)
        needed[expression.node] = true;
    std::vector<int> order;
    for (int node = static_cast<int>(nodes_.size()) - 1; node >= 0; --node) {
        if (!needed[node])
            continue;
        order.push_back(node);
        for (const int operand : nodes_[node].operands)
            if (operand >= 0)
                needed[operand] = true;
    }
    std::reverse(order.begin(), order.end());
    return order;
}

} // namespace ifelab
