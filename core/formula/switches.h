#pragma once

// Where a formula is not smooth. Each operation that can break it names the set on which it may; samples decide.

#include "core/formula/program.h"

namespace ifelab {

/// An operation that is smooth except where `boundary` is zero. A drawn function has only the samples of its creases.
struct Switch {
    int node;
    Op op;
    Expression boundary;
    /// Points of the box on that set: about one in each of a hundred boxes that cover it.
    std::vector<Point> samples;
};

/// Those that the box holds, outermost first.
std::vector<Switch> switchesOf(Expression expression, const Box& box);

enum class Break { None, Kink, Jump };

/// What the expression does at each point. A switch need not break it: r^3 and sin(5 theta) are smooth across theirs.
std::vector<Break> breaksAt(Expression expression, Points points, const Box& box);

/// How far from a point `breaksAt` looks.
double breakReach(const Box& box);

/// The same expression, in which these switches choose their branch at a side's anchor, and not at the position.
Expression anchored(Expression expression, const std::vector<Switch>& switches, Side side);

/// Points that are spread over a box, and lie on no simple line.
std::vector<Point> scatteredIn(const Box& box, int count = 48);

} // namespace ifelab
