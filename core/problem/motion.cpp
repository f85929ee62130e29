#include "core/problem/motion.h"

#include "core/mesh/generate.h"
#include "core/problem/drawn_expression.h"

namespace ifelab {
namespace {

struct RigidMotion {
    Point centre = Point::Zero();
    Point velocity;
    double spin;

    explicit RigidMotion(const Curve& curve) : velocity(curve.velocity[0], curve.velocity[1], 0), spin(curve.spin) {
        for (const auto& [x, y] : curve.points)
            centre += Point(x, y, 0) / countOf(curve.points);
    }

    Point turned(const Point& arm, double time) const {
        const double cosine = std::cos(spin * time);
        const double sine = std::sin(spin * time);
        return {cosine * arm.x() - sine * arm.y(), sine * arm.x() + cosine * arm.y(), arm.z()};
    }
    Point forwards(const Point& point, double time) const {
        return (spin == 0 ? point : centre + turned(point - centre, time)) + time * velocity;
    }
    Point backwards(const Point& point, double time) const {
        return centre + turned(point - time * velocity - centre, -time);
    }
};

/// The box, grown to hold all that the motion brings into it.
Domain sweptDomain(const RigidMotion& motion, Domain domain, double horizon) {
    constexpr int moments = 256;
    const Box box = boxOf(domain);
    Box swept = box;
    for (int k = 1; k <= moments; ++k)
        for (const double x : {box.min.x(), box.max.x()})
            for (const double y : {box.min.y(), box.max.y()})
                swept.include(motion.backwards({x, y, box.min.z()}, horizon * k / moments));
    for (int axis = 0; axis < 2; ++axis) {
        domain.min[axis] = swept.min[axis];
        domain.max[axis] = swept.max[axis];
    }
    return domain;
}

/// Negative in the disc that a curve's points keep to as it moves and spins.
Expression discAround(const Curve& curve, Graph& graph) {
    const auto points = Eigen::Matrix2Xd::Map(curve.points.front().data(), 2, countOf(curve.points));
    const Eigen::Vector2d centre = points.rowwise().mean();
    Expression disc = graph.constant(-(points.colwise() - centre).colwise().squaredNorm().maxCoeff());
    for (const int axis : {0, 1})
        disc = disc + call(Op::Square, graph.input(axis) - graph.constant(centre[axis]) -
                                           graph.constant(curve.velocity.at(axis)) * graph.input(Graph::timeInput));
    return disc;
}

} // namespace

bool isMoving(const Interface& shape) {
    return std::ranges::any_of(
        shape.curves, [](const Curve& curve) { return curve.velocity != Curve{}.velocity || curve.spin != 0; });
}

bool isMoving(const Scene& scene) {
    return std::ranges::any_of(scene.shapedSides(), [&](Side side) { return isMoving(scene.shapeOf(side)); });
}

Interface movedTo(Interface shape, double time) {
    for (Curve& curve : shape.curves) {
        const RigidMotion motion(curve);
        for (std::array<double, 2>& point : curve.points) {
            const Point moved =
                time == 0 ? Point(point[0], point[1], 0) : motion.forwards({point[0], point[1], 0}, time);
            point = {moved.x(), moved.y()};
        }
    }
    return shape;
}

bool movesAsOne(const Interface& shape, int dimension) {
    const RigidMotion first(shape.curves.front());
    return (dimension == 2 || shape.solid == Solid::Extruded) &&
           std::ranges::all_of(shape.curves, [&](const Curve& curve) {
               const RigidMotion own(curve);
               return own.velocity == first.velocity && own.spin == first.spin &&
                      (own.spin == 0 || own.centre == first.centre);
           });
}

Expression carriedDrawing(Graph& graph, const Interface& shape, const Domain& domain, double horizon,
                          std::vector<DrawingFault>& faults) {
    const RigidMotion motion(shape.curves.front());
    const Expression time = graph.input(Graph::timeInput);
    const auto arm = [&](int axis) {
        return graph.input(axis) - graph.constant(motion.centre[axis]) - graph.constant(motion.velocity[axis]) * time;
    };
    const Expression cosine = call(Op::Cos, graph.constant(motion.spin) * time);
    const Expression sine = call(Op::Sin, graph.constant(motion.spin) * time);
    const std::array start{graph.constant(motion.centre.x()) + cosine * arm(0) + sine * arm(1),
                           graph.constant(motion.centre.y()) + cosine * arm(1) - sine * arm(0)};
    return graph.rewritten(
        expressionOfDrawing(graph, shape, sweptDomain(motion, domain, horizon), faults), [&](int node, const auto&) {
            const Node old = graph.nodes()[node];
            return old.op == Op::Input && old.index < 2 ? std::optional(start[old.index]) : std::nullopt;
        });
}

std::vector<Expression> insideOfBodies(const Interface& shape, Expression levelSet) {
    constexpr std::size_t mostBodies = 64;
    Graph& graph = *levelSet.graph;
    std::vector<Expression> insides;
    for (const Curve& curve : shape.curves)
        if (!curve.points.empty() && insides.size() < mostBodies)
            insides.push_back(call(Op::Less, discAround(curve, graph), graph.constant(0)));
    std::vector<int> terms(shape.curves.empty() ? 1 : 0, levelSet.node);
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const Node node = graph.nodes()[terms[k]];
        if ((node.op == Op::Min || node.op == Op::Max || node.op == Op::Multiply || node.op == Op::Negate) &&
            terms.size() < mostBodies)
            std::ranges::copy_if(node.operands, std::back_inserter(terms), [](int operand) { return operand >= 0; });
        else
            insides.push_back(call(Op::Less, {&graph, terms[k]}, graph.constant(0)));
    }
    return insides;
}

Point carriedPoint(const Interface& shape, const Point& point, double time) {
    return RigidMotion(shape.curves.front()).forwards(point, time);
}

} // namespace ifelab
