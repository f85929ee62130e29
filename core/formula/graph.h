#pragma once

// Expressions as a graph in which equal subexpressions are one node. It gives exact derivatives; Program evaluates it.

#include "core/formula/operation.h"

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

namespace ifelab {

class Graph;
class PlaneFunction;

struct Node {
    Op op = Op::Constant;
    std::uint8_t timeDegree = 0;             ///< as a polynomial in t: 0, 1, or 2 for anything else
    bool readsPlace = false;                 ///< whether it depends on any input but the time
    std::array<int, 3> operands{-1, -1, -1}; ///< earlier nodes
    double constant = 0;
    int index = 0;    ///< which input, or which derivative of a drawn function
    int function = 0; ///< which drawn function
};

/// A node of a graph, with arithmetic that adds further nodes.
struct Expression {
    Graph* graph = nullptr;
    int node = -1;

    std::optional<double> constant() const;
    bool readsTime() const;
    /// Along x, y or z, or along Graph::timeInput.
    Expression derivative(int axis) const;
};

class Graph {
public:
    /// Inputs come in threes: the position, the normal, and an anchor for each side. An anchor is a point that lies
    /// strictly inside its side, at or near the position. A side's formula that branches on the interface can test the
    /// anchor in place of the position, and so keep its own branch on the interface and beyond it.
    static constexpr int firstNormalInput = 3;
    static constexpr int firstAnchorInput = 6;
    /// The last input is the time. A Program reads it as 0, so any other time must first be `rewritten` as a constant.
    static constexpr int timeInput = 12;

    Expression constant(double value);
    Expression input(int index);
    /// The node for an operation, after folding constants and dropping neutral terms.
    Expression make(Op op, Expression a, Expression b = {}, Expression c = {});
    Expression drawn(const std::shared_ptr<const PlaneFunction>& function, Expression a, Expression b);
    Expression derivative(Expression expression, int axis);
    /// Rebuilds an expression, operands first. `replace` gets each old node with its new operands, and may return a
    /// substitute for that node.
    using Replace = std::function<std::optional<Expression>(int node, const std::array<Expression, 3>& operands)>;
    Expression rewritten(Expression expression, const Replace& replace);

    const std::vector<Node>& nodes() const { return nodes_; }
    const std::vector<std::shared_ptr<const PlaneFunction>>& functions() const { return functions_; }
    /// The nodes on which these expressions depend, in ascending order, which puts operands first.
    std::vector<int> ancestors(const std::vector<Expression>& expressions) const;
    /// Whether an operation is linear in those of its operands that depend on the time.
    bool isLinearInTime(const Node& node) const;

private:
    Expression intern(Node node);
    std::optional<Expression> simplified(Op op, Expression a, Expression b, Expression c);
    Expression power(Expression base, double exponent);
    bool isSumOfSquares(int node) const;
    Expression differentiateNode(int node, int axis);

    std::vector<Node> nodes_;
    std::map<std::tuple<Op, std::array<int, 3>, std::uint64_t, int, int>, int> known_;
    std::array<std::map<int, int>, timeInput + 1> derivatives_; ///< for each input, from a node to its derivative
    std::vector<std::shared_ptr<const PlaneFunction>> functions_;
};

inline Expression call(Op op, Expression a, Expression b = {}, Expression c = {}) {
    return a.graph->make(op, a, b, c);
}
inline Expression operator+(Expression a, Expression b) {
    return call(Op::Add, a, b);
}
inline Expression operator-(Expression a, Expression b) {
    return call(Op::Subtract, a, b);
}
inline Expression operator*(Expression a, Expression b) {
    return call(Op::Multiply, a, b);
}
inline Expression operator/(Expression a, Expression b) {
    return call(Op::Divide, a, b);
}
inline Expression operator-(Expression a) {
    return call(Op::Negate, a);
}

} // namespace ifelab
