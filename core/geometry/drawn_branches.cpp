#include "core/geometry/drawn_branches.h"

#include "core/formula/plane_function.h"
#include "core/geometry/flat_level_set.h"

namespace ifelab {
namespace {

/// A function in the plane, composed with two coordinates of space.
class PlacedFunction final : public LevelSet {
public:
    PlacedFunction(std::shared_ptr<const PlaneFunction> function, std::shared_ptr<const Program> coordinates,
                   double tolerance)
        : LevelSet(tolerance), function_(std::move(function)), coordinates_(std::move(coordinates)) {}

    Sample at(const Point& point) const override {
        std::array<double, 8> map{};
        coordinates_->evaluate(point, map);
        PlaneFunction::Jet jet{};
        function_->evaluate(map[0], map[4], 3, jet);
        const Point gradient = jet[1] * Point(&map[1]) + jet[2] * Point(&map[5]);
        return sample(jet[0],
                      gradient.allFinite() ? gradient : Point(0, jet[2], 0)); // on the axis of a revolved drawing
    }

    Enclosure over(const Box& box) const override {
        std::array<Interval, 8> map;
        coordinates_->enclose(box, map);
        const std::array<Interval, 3> jet = function_->enclose(map[0], map[4]);
        Enclosure bounds{jet[0], {}};
        for (int axis = 0; axis < 3; ++axis)
            bounds.gradient[axis] = enclose(Op::Add, enclose(Op::Chain, jet[1], map[1 + axis], {}),
                                            enclose(Op::Chain, jet[2], map[5 + axis], {}), {});
        return bounds;
    }

private:
    std::shared_ptr<const PlaneFunction> function_;
    std::shared_ptr<const Program> coordinates_;
};

} // namespace

std::shared_ptr<const DrawnBranches> DrawnBranches::of(Expression formula, double tolerance) {
    const Node node = formula.graph->nodes()[formula.node];
    if (node.op == Op::Negate)
        return of({formula.graph, node.operands[0]}, tolerance);
    const bool isCreased = node.op == Op::Drawn && formula.graph->functions()[node.function]->hasCreases();
    return isCreased ? std::make_shared<const DrawnBranches>(formula, tolerance) : nullptr;
}

DrawnBranches::DrawnBranches(Expression drawn, double tolerance) : tolerance_(tolerance) {
    const Node node = drawn.graph->nodes()[drawn.node];
    function_ = drawn.graph->functions()[node.function];
    std::vector<Expression> outputs;
    for (const int k : {0, 1}) {
        const Expression coordinate = outputs.emplace_back(Expression{drawn.graph, node.operands.at(k)});
        for (int axis = 0; axis < 3; ++axis)
            isAffine_ = outputs.emplace_back(coordinate.derivative(axis)).constant() && isAffine_;
    }
    coordinates_ = std::make_shared<const Program>(outputs);
}

Branches DrawnBranches::in(const Box& box) const {
    std::array<Interval, 8> map;
    coordinates_->enclose(box, map);
    Branches branches;
    for (const std::shared_ptr<const PlaneFunction>& run : function_->branchesIn(map[0], map[4])) {
        const PlacedFunction placed(run, coordinates_, tolerance_);
        if (isAffine_ && run->isLinear())
            branches.push_back(
                {std::make_shared<const FlatLevelSet>(box.centre(), placed.at(box.centre()), tolerance_)});
        else
            branches.push_back({std::make_shared<const PlacedFunction>(placed)});
    }
    return branches;
}

} // namespace ifelab
