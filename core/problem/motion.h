#pragma once

// How drawn curves move in time.

#include "core/drawing/drawing.h"
#include "core/formula/graph.h"

namespace ifelab {

bool isMoving(const Interface& shape);
/// Whether any curve of the interface or of a region has a motion.
bool isMoving(const Scene& scene);

/// Returns the interface with each curve where its velocity and its spin have taken it by this time.
Interface movedTo(Interface shape, double time);

/// Whether all the curves move as one rigid body.
bool movesAsOne(const Interface& shape, int dimension);

/// For curves that move as one, returns their level set at t = 0, carried along with them. It holds up to the time
/// `horizon`. Unlike the level set of the moved curves, it has a derivative in time.
Expression carriedDrawing(Graph& graph, const Interface& shape, const Domain& domain, double horizon,
                          std::vector<DrawingFault>& faults);

/// Returns a rough test for each body of an interface of whether a point is inside it. For a term of a typed level set
/// the test is that the term is negative, and for a drawn curve that the point is in a disc around it. Interval bounds
/// on these are cheap, and show a body that enters the box whatever the others do.
std::vector<Expression> insideOfBodies(const Interface& shape, Expression levelSet);

/// Where a point of the first curve has gone by this time.
Point carriedPoint(const Interface& shape, const Point& point, double time);

} // namespace ifelab
