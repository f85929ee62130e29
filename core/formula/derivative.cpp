// The rules of differentiation for Graph.

#include "core/formula/graph.h"
#include "core/formula/plane_function.h"

#include <numbers>
#include <stdexcept>

namespace ifelab {
namespace {

Expression chain(Expression a, Expression b) {
    return call(Op::Chain, a, b);
}

/// f'(a), given a and f = f(a).
Expression outerDerivative(Op op, Expression a, Expression f) {
    const auto number = [&](double value) { return a.graph->constant(value); };
    const Expression one = number(1);
    // clang-format off
    switch (op) {
    case Op::Negate: return number(-1);
    case Op::Square: return number(2) * a;
    case Op::Sqrt: return number(0.5) / f;
    case Op::Cbrt: return number(1.0 / 3) / (f * f);
    case Op::Exp: return f;
    case Op::Log: return one / a;
    case Op::Sin: return call(Op::Cos, a);
    case Op::Cos: return -call(Op::Sin, a);
    case Op::Tan: return one + f * f;
    case Op::Asin: return one / call(Op::Sqrt, one - a * a);
    case Op::Acos: return -one / call(Op::Sqrt, one - a * a);
    case Op::Atan: return one / (one + a * a);
    case Op::Sinh: return call(Op::Cosh, a);
    case Op::Cosh: return call(Op::Sinh, a);
    case Op::Tanh: return one - f * f;
    case Op::Asinh: return one / call(Op::Sqrt, a * a + one);
    case Op::Acosh: return one / call(Op::Sqrt, a * a - one);
    case Op::Atanh: return one / (one - a * a);
    case Op::Erf: return number(2 * std::numbers::inv_sqrtpi) * call(Op::Exp, -(a * a));
    case Op::Erfc: return number(-2 * std::numbers::inv_sqrtpi) * call(Op::Exp, -(a * a));
    case Op::Abs: return call(Op::Select, call(Op::Less, a, number(0)), -one, one);
    default: return number(0); // steps and comparisons
    }
    // clang-format on
}

/// Graph::power turns r^5 into a product of squares and roots. This recovers the base and the exponent of such a
/// product.
std::pair<int, double> asPower(const std::vector<Node>& nodes, int node, int depth = 6) {
    const auto [a, b, unused] = nodes[node].operands;
    if (nodes[node].op == Op::Sqrt)
        return {a, 0.5};
    if (depth == 0 || (nodes[node].op != Op::Square && nodes[node].op != Op::Multiply))
        return {node, 1};
    const auto left = asPower(nodes, a, depth - 1);
    const auto right = b < 0 ? left : asPower(nodes, b, depth - 1);
    return left.first == right.first ? std::pair{left.first, left.second + right.second} : std::pair{node, 1.0};
}

} // namespace

Expression Graph::derivative(Expression expression, int axis) {
    for (const int node : ancestors({expression}))
        if (!derivatives_[axis].contains(node))
            derivatives_[axis].emplace(node, differentiateNode(node, axis).node);
    return {this, derivatives_[axis].at(expression.node)};
}

Expression Graph::differentiateNode(int node, int axis) {
    const Node self = nodes_[node];
    const auto slopeOf = [&](int operand) {
        return operand < 0 ? Expression{} : Expression{this, derivatives_[axis].at(operand)};
    };
    const Expression f{this, node};
    const Expression a{this, self.operands[0]};
    const Expression b{this, self.operands[1]};
    const Expression da = slopeOf(a.node);
    const Expression db = slopeOf(b.node);
    const auto drawnSlope = [&](int along) {
        const int index = PlaneFunction::differentiated(self.index, along);
        if (index >= PlaneFunction::jetSize)
            throw std::logic_error("a drawn level set has only two derivatives");
        return intern({.op = Op::Drawn, .operands = self.operands, .index = index, .function = self.function});
    };
    // The power rule needs a third of the terms that the product rule would.
    if (const auto [base, exponent] = asPower(nodes_, node); exponent > 1)
        return chain(constant(exponent) * power({this, base}, exponent - 1), slopeOf(base));
    if (self.op == Op::Atan && nodes_[a.node].op == Op::Divide) { // atan(y/x) has a slope where x is zero
        const auto [y, x, unused] = nodes_[a.node].operands;
        return differentiateNode(call(Op::Atan2, {this, y}, {this, x}).node, axis);
    }
    // clang-format off
    switch (self.op) {
    case Op::Constant: return constant(0);
    case Op::Input: return constant(self.index == axis ? 1 : 0);
    case Op::Drawn: return chain(drawnSlope(0), da) + chain(drawnSlope(1), db);
    case Op::Add: return da + db;
    case Op::Subtract: return da - db;
    case Op::Multiply:
    case Op::Chain: return chain(da, b) + chain(a, db);
    case Op::Divide: return chain(da - chain(f, db), constant(1) / b);
    case Op::Power: return chain(b * call(Op::Power, a, b - constant(1)), da) + chain(chain(f, call(Op::Log, a)), db);
    case Op::LogBase: return chain(constant(1) / (a * call(Op::Log, b)), da);
    case Op::Atan2: return chain(chain(b, da) - chain(a, db), constant(1) / (a * a + b * b));
    case Op::Min: return call(Op::Select, call(Op::Less, a, b), da, db);
    case Op::Max: return call(Op::Select, call(Op::Less, a, b), db, da);
    case Op::Select: return call(Op::Select, a, db, slopeOf(self.operands[2]));
    default: return chain(outerDerivative(self.op, a, f), da);
    }
    // clang-format on
}

} // namespace ifelab
