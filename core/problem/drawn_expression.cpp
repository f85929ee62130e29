#include "core/problem/drawn_expression.h"

#include "core/mesh/generate.h"

namespace ifelab {

/// A revolved drawing turns its right half about the vertical line through the middle of the box.
Expression expressionOfDrawing(Graph& graph, const Interface& shape, const Domain& domain,
                               std::vector<DrawingFault>& faults) {
    const Box box = boxOf(domain);
    Box rectangle = box;
    rectangle.min.z() = rectangle.max.z() = 0;
    Expression across = graph.input(0);
    if (domain.dimension == 3 && shape.solid == Solid::Revolved) {
        const Expression dx = graph.input(0) - graph.constant(box.centre().x());
        const Expression dz = graph.input(2) - graph.constant(box.centre().z());
        across = graph.constant(box.centre().x()) + call(Op::Sqrt, dx * dx + dz * dz);
        rectangle.max.x() = box.centre().x() + std::hypot(box.extent().x(), box.extent().z()) / 2;
    }
    DrawnLevelSet drawn = levelSetOfDrawing(shape.curves, rectangle);
    faults = std::move(drawn.drawingFaults);
    for (DrawingFault& fault : faults)
        fault.at.z() = box.centre().z();
    return graph.drawn(drawn.function, across, graph.input(1));
}

} // namespace ifelab
