#pragma once

// Evaluates expressions at points, and bounds them over boxes.

#include "core/base/types.h"
#include "core/formula/graph.h"
#include "core/formula/interval.h"

namespace ifelab {

/// Several expressions, compiled for evaluation together. Any number of threads may use one at a time.
class Program {
public:
    Program() = default;
    explicit Program(const std::vector<Expression>& outputs);

    /// The result has one row for each point and one column for each output. Each operation is applied to a block of
    /// points at a time, with vector instructions. Without that, circle-benchmark by cauchy of degree 3 at n = 200
    /// takes 1.4 times as long.
    Matrix operator()(Points points, Points normals = {}, const PerSide<Points>& anchors = {}) const;
    /// Evaluates at one point. Here and in the bounds, the position is its own anchor.
    void evaluate(const Point& point, std::span<double> outputs, const Point& normal = Point::Zero()) const;
    /// Bounds the outputs, and returns whether an atan2 meets its branch cut in the box. The bounds then hold on both
    /// sides of the cut, but do not report a crease along it.
    bool enclose(const Box& box, std::span<Interval> outputs) const;
    /// Whether any operation can have a crease or a jump.
    bool isPiecewise() const;
    bool readsAnchor(Side side) const;
    /// The worst steepness of any operation over a box. Branches that an anchor chooses do not count.
    /// `normals` bounds the components of the normal.
    Steepness steepnessOver(const Box& box, const Box& normals = anyNormal()) const;
    static Box anyNormal() { return {-Point::Ones(), Point::Ones()}; }

    /// A node whose operands are the numbers of earlier steps. Step 0 is the constant 0, and stands for any operand
    /// that is absent. The other constants follow it, then the inputs, and then the operations.
    struct Step : Node {
        bool isAnchored = false; ///< the step is part of a choice that an anchor makes
        bool startsJet = false;  ///< a drawn step whose function or arguments differ from the previous drawn step's
    };

private:
    /// Bounds every step, and returns how many atan2 met their branch cut. Bit k of `branches` picks the side of the
    /// cut for the k-th of them.
    int enclose(const Box& box, const Box& normals, unsigned branches, Interval* values) const;

    std::vector<Step> steps_;
    int firstInput_ = 1;
    int firstOperation_ = 1;
    std::vector<int> outputs_;
    std::vector<std::shared_ptr<const PlaneFunction>> functions_;
    int jetSize_ = 1; ///< how many entries of a drawn function's jet are needed
};

} // namespace ifelab
