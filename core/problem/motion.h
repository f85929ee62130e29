#pragma once

// Drawn curves in time.

#include "core/drawing/drawing.h"
#include "core/formula/graph.h"

namespace ifelab {

bool isMoving(const Interface& shape);

/// With each curve where its velocity and its spin have taken it by this time.
Interface movedTo(Interface shape, double time);

/// Whether all the curves move as one rigid body.
bool movesAsOne(const Interface& shape, int dimension);

/// For curves that do: their level set at t = 0, carried along with them, and good up to the time `horizon`. Unlike
/// that of the moved curves, it has a derivative in time.
Expression carriedDrawing(Graph& graph, const Interface& shape, const Domain& domain, double horizon,
                          std::vector<DrawingFault>& faults);

/// For each body of an interface, roughly whether a point is inside it: for a term of a typed level set, whether that
/// is negative, and for a drawn curve, whether the point is in the disc around it. Interval bounds on these are cheap,
/// and show a body that enters the box whatever the others do.
std::vector<Expression> insideOfBodies(const Interface& shape, Expression levelSet);

/// Where a point of the first curve has gone by this time.
Point carriedPoint(const Interface& shape, const Point& point, double time);

} // namespace ifelab
