#pragma once

#include "core/drawing/drawing.h"
#include "core/formula/graph.h"

namespace ifelab {

/// The level set of drawn curves, as a part of a graph. `faults` receives the places where it may not be what was
/// meant.
Expression expressionOfDrawing(Graph& graph, const Interface& shape, const Domain& domain,
                               std::vector<DrawingFault>& faults);

} // namespace ifelab
