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
    /// Along x, y or z, or along Graph::timeInput.
    Expression derivative(int axis) const;
};

class Graph {
public:
    /// Inputs come in threes: the position, the normal, and for each side an anchor. That is a point of the side, at or
    /// near the position, at which its formulas may choose their branches.
    static constexpr int firstNormalInput = 3;
    static constexpr int firstAnchorInput = 6;
    /// After those, the time. A Program reads it as 0, so for any other it must be `rewritten` as a constant first.
    static constexpr int timeInput = 12;

    Expression constant(double value);
    Expression input(int index);
    /// Folds constants and drops neutral terms.
    Expression make(Op op, Expression a, Expression b = {}, Expression c = {});
    Expression drawn(const std::shared_ptr<const PlaneFunction>& function, Expression a, Expression b);
    Expression derivative(Expression expression, int axis);
    /// Builds an expression anew, operands first. `replace` gets each old node with its new operands, and may give
    /// something to stand in its place.
    using Replace = std::function<std::optional<Expression>(int node, const std::array<Expression, 3>& operands)>;
    Expression rewritten(Expression expression, const Replace& replace);

    const std::vector<Node>& nodes() const { return nodes_; }
    const std::vector<std::shared_ptr<const PlaneFunction>>& functions() const { return functions_; }
    /// The nodes that these need, operands first.
    std::vector<int> ancestors(const std::vector<Expression>& expressions) const;

private:
    Expression intern(const Node& node);
    std::optional<Expression> simplified(Op op, Expression a, Expression b, Expression c);
    Expression power(Expression base, double exponent);
    bool isSumOfSquares(int node) const;
    Expression differentiateNode(int node, int axis);

    std::vector<Node> nodes_;
    std::map<std::tuple<Op, std::array<int, 3>, std::uint64_t, int, int>, int> known_;
    std::array<std::map<int, int>, timeInput + 1> derivatives_; ///< by the input
    std::vector<std::shared_ptr<const PlaneFunction>> functions_;
};

Expression call(Op op, Expression a, Expression b = {}, Expression c = {});
Expression operator+(Expression a, Expression b);
Expression operator-(Expression a, Expression b);
Expression operator*(Expression a, Expression b);
Expression operator/(Expression a, Expression b);
Expression operator-(Expression a);

} // namespace ifelab
