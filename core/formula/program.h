#pragma once

#include "core/base/types.h"
#include "core/formula/graph.h"
#include "core/formula/interval.h"

namespace ifelab {

/// Several expressions, compiled for evaluation together. Any number of threads may use one at a time.
class Program {
public:
    Program() = default;
    explicit Program(const std::vector<Expression>& outputs);

    /// One row for each point and one column for each output.
    Matrix operator()(Points points, Points normals = {}, const PerSide<Points>& anchors = {}) const;
    /// Here and in bounds, the position is its own anchor.
    void evaluate(const Point& point, std::span<double> outputs, const Point& normal = Point::Zero()) const;
    /// Returns whether an angle meets its branch cut in the box. The bounds then hold on each side, but do not tell of
    /// a crease between the two.
    bool enclose(const Box& box, std::span<Interval> outputs) const;
    /// For each point, roughly, in additions.
    int cost() const;
    /// Whether any operation can have a crease or a jump.
    bool isPiecewise() const;
    bool readsAnchor(Side side) const;
    /// The most abrupt of its operations over a box. Branches that an anchor chooses do not count.
    /// `normals` bounds the components of the normal.
    Steepness steepnessOver(const Box& box, const Box& normals = anyNormal()) const;
    static Box anyNormal() { return {-Point::Ones(), Point::Ones()}; }

private:
    /// A step that is no leaf, on registers. Steps take over the registers of finished ones, to stay in cache.
    struct Instruction {
        Op op;
        std::uint8_t index;
        std::uint8_t function;
        bool startsJet;   ///< a drawn step whose function or arguments differ from the last one's
        bool lowersPower; ///< a power whose third operand is the next higher one
        int out;
        std::array<int, 3> operands;
    };
    /// A register that is filled before the instructions run.
    template <class Source>
    struct Leaf {
        int out;
        Source source;
    };

    void compile();
    void runBlock(double* registers, int count) const;
    /// Returns how many atan2 met their branch cut. Bit k of `branches` picks the side for the k-th.
    int enclose(const Box& box, const Box& normals, unsigned branches, std::vector<Interval>& values) const;

    std::vector<Node> steps_;    ///< operands refer to earlier steps
    std::vector<bool> anchored_; ///< whether a step is part of a choice that an anchor makes
    std::vector<int> outputs_;
    std::vector<Leaf<double>> constants_;
    std::vector<Leaf<int>> inputs_;
    std::vector<Instruction> code_;
    std::vector<int> outputRegisters_;
    int registerCount_ = 0;
    std::vector<std::shared_ptr<const PlaneFunction>> functions_;
    int jetSize_ = 1;
};

} // namespace ifelab
