#pragma once

// Finds where a formula is not smooth. Each operation such as abs, sqrt or a comparison gives an equation for the set
// on which it is singular. Samples round points of that set then tell whether the whole formula has a kink or a jump.

#include "core/formula/program.h"

namespace ifelab {

/// An operation that is smooth except where `locus` is zero. A drawn function has no locus, only samples of its
/// creases.
struct Singularity {
    int node;
    Op op;
    Expression locus;
    /// Points of the box on that set: about one in each of a hundred boxes that cover it.
    std::vector<Point> samples;
};

/// The singularities of an expression that lie in the box, with those of the outermost operations first.
std::vector<Singularity> singularitiesOf(Expression expression, const Box& box);

enum class Break { None, Kink, Jump };

/// Classifies the expression at each point. It may be smooth where one of its operations is not, as r^3 and
/// sin(5 theta) are.
std::vector<Break> breaksAt(Expression expression, Points points, const Box& box);

/// How far from a point `breaksAt` looks.
double breakReach(const Box& box);

/// Rewrites an expression so that these operations choose their branch at a side's anchor (see Graph), and not at the
/// position.
Expression anchored(Expression expression, const std::vector<Singularity>& singularities, Side side);

/// Quasi-random points that are spread over a box, and lie on no simple line.
std::vector<Point> scatteredIn(const Box& box, int count = 48);

} // namespace ifelab
