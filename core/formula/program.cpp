#include "core/formula/program.h"

#include "core/algebra/wide.h"
#include "core/formula/plane_function.h"

// glibc has vector forms of these, but declares them only under -ffast-math, which would break our tests for NaN.
#if IFELAB_HAS_WIDE
extern "C" {
__attribute__((simd("notinbranch"))) double sin(double) noexcept;
__attribute__((simd("notinbranch"))) double cos(double) noexcept;
__attribute__((simd("notinbranch"))) double exp(double) noexcept;
__attribute__((simd("notinbranch"))) double log(double) noexcept;
__attribute__((simd("notinbranch"))) double pow(double, double) noexcept;
#if __GLIBC_PREREQ(2, 35)
__attribute__((simd("notinbranch"))) double atan2(double, double) noexcept;
#endif
}
#endif

namespace ifelab {
namespace {

/// Points in one pass: enough to hide the interpreter, and few enough for the registers to stay in cache.
constexpr int blockSize = 128;
/// Blocks are padded to whole vectors, so that no point needs a scalar call of its own.
constexpr int lanes = 4;
constexpr std::ptrdiff_t stride = blockSize;
/// Formulas with more angles on their branch cuts than this get coarser bounds for the rest.
constexpr int mostBranchCuts = 3;

IFELAB_WIDE void applyToBlock(Op op, const double* a, const double* b, const double* c, double* __restrict out,
                              int vectors) {
    withFunction(op, [&](auto f) {
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{lanes} * vectors; ++i)
            out[i] = f(a[i], b[i], c[i]);
    });
}

/// The same for a power whose next higher one is known, as in a derivative. Where that is zero or infinite, the
/// quotient will not do.
IFELAB_WIDE void lowerPowers(const double* base, double exponent, const double* higher, double* __restrict out,
                             int count) {
    for (int i = 0; i < count; ++i)
        out[i] = higher[i] / base[i];
    for (int i = 0; i < count; ++i)
        if (!std::isnormal(higher[i]))
            out[i] = std::pow(base[i], exponent);
}

/// The earlier step, if there is one, that raises the same base to one more than this step does. Otherwise -1.
int nextHigherPower(const std::vector<Node>& steps, const Node& step) {
    const auto exponentOf = [&](const Node& each) {
        return each.op == Op::Power && steps[each.operands[1]].op == Op::Constant
                   ? std::optional(steps[each.operands[1]].constant)
                   : std::nullopt;
    };
    for (int k = 0; exponentOf(step) && k < countOf(steps); ++k)
        if (const std::optional<double> exponent = exponentOf(steps[k]);
            exponent && steps[k].operands[0] == step.operands[0] && exponentOf(step) == *exponent - 1)
            return k;
    return -1;
}

/// Vector stores that straddle cache lines would take twice as long.
struct alignas(64) Register {
    std::array<double, blockSize> values;
};

/// Whether a drawn step needs another jet than the last one, which it then replaces.
bool startsJet(const Node& step, std::array<int, 3>& last) {
    const std::array own{step.operands[0], step.operands[1], step.function};
    return std::exchange(last, own) != own;
}

template <class T>
std::vector<T>& scratch(std::size_t size) {
    thread_local std::vector<T> buffer;
    if (buffer.size() < size)
        buffer.resize(size);
    return buffer;
}

} // namespace

Program::Program(const std::vector<Expression>& outputs) : functions_(outputs.front().graph->functions()) {
    const Graph& graph = *outputs.front().graph;
    std::vector<int> stepOf(graph.nodes().size());
    for (const int node : graph.ancestors(outputs)) {
        Node step = graph.nodes()[node];
        if (step.op == Op::Input && step.index == Graph::timeInput)
            step = {};
        for (int& operand : step.operands)
            operand = operand < 0 ? -1 : stepOf[operand];
        if (step.op == Op::Power)
            step.operands[2] = nextHigherPower(steps_, step);
        if (step.op == Op::Drawn)
            jetSize_ = std::max(jetSize_, step.index == 0 ? 1 : step.index < 3 ? 3 : PlaneFunction::jetSize);
        anchored_.push_back((step.op == Op::Input && step.index >= Graph::firstAnchorInput) ||
                            std::ranges::any_of(step.operands, [&](int k) {
                                return k >= 0 && anchored_[k] && steps_[k].op != Op::Floor &&
                                       steps_[k].op != Op::Less && steps_[k].op != Op::LessOrEqual;
                            }));
        stepOf[node] = countOf(steps_);
        steps_.push_back(step);
    }
    for (const Expression& output : outputs)
        outputs_.push_back(stepOf[output.node]);
    compile();
}

/// Constants and inputs are filled in before a block runs, and outputs are read after it, so they share with none.
void Program::compile() {
    const int steps = countOf(steps_);
    const auto isLeaf = [&](int step) { return steps_[step].op == Op::Constant || steps_[step].op == Op::Input; };
    std::vector<int> lastUse(steps, steps);
    for (int step = 0; step < steps; ++step)
        for (const int operand : steps_[step].operands)
            if (operand >= 0 && !isLeaf(operand))
                lastUse[operand] = step;
    for (const int output : outputs_)
        lastUse[output] = steps;
    std::vector<int> free;
    std::vector<int> registerOf;
    std::array<int, 3> jetAt{-1, -1, -1};
    for (int step = 0; step < steps; ++step) {
        const Node& node = steps_[step];
        if (isLeaf(step) || free.empty())
            free.push_back(registerCount_++);
        const int out = registerOf.emplace_back(free.back());
        free.pop_back();
        const auto operand = [&](int k) { return registerOf[std::max(node.operands[k], 0)]; };
        if (node.op == Op::Constant)
            constants_.push_back({out, node.constant});
        else if (node.op == Op::Input)
            inputs_.push_back({out, node.index});
        else
            code_.push_back({node.op,
                             static_cast<std::uint8_t>(node.index),
                             static_cast<std::uint8_t>(node.function),
                             node.op == Op::Drawn && startsJet(node, jetAt),
                             node.op == Op::Power && node.operands[2] >= 0,
                             out,
                             {operand(0), operand(1), operand(2)}});
        for (const int used : node.operands) {
            if (used >= 0 && lastUse[used] == step) {
                free.push_back(registerOf[used]);
                lastUse[used] = steps;
            }
        }
    }
    for (const int output : outputs_)
        outputRegisters_.push_back(registerOf[output]);
}

int Program::cost() const {
    int sum = 0;
    for (const Instruction& step : code_) {
        const bool isCall = step.op == Op::Power ? !step.lowersPower
                                                 : step.op == Op::Atan2 || (step.op > Op::Sqrt && step.op < Op::Abs);
        sum += isCall || step.startsJet ? 16 : 1;
    }
    return sum;
}

bool Program::isPiecewise() const {
    return std::any_of(steps_.begin(), steps_.end(), [&](const Node& step) {
        return step.op == Op::Drawn ? functions_[step.function]->hasCreases()
                                    : step.op >= Op::Abs && step.op != Op::Atan2;
    });
}

bool Program::readsAnchor(Side side) const {
    return std::ranges::any_of(inputs_, [&](const Leaf<int>& input) { return input.source / 3 == 2 + side; });
}

Steepness Program::steepnessOver(const Box& box, const Box& normals) const {
    std::vector<Interval>& values = scratch<Interval>(steps_.size());
    enclose(box, normals, 0, values);
    Steepness worst = Steepness::Gentle;
    for (std::size_t k = 0; k < steps_.size(); ++k)
        if (const auto [a, b, unused] = steps_[k].operands; a >= 0 && !anchored_[k])
            worst = std::max(worst, steepnessOf(steps_[k].op, values[a], values[b < 0 ? a : b]));
    return worst;
}

void Program::runBlock(double* registers, int count) const {
    // NOLINTNEXTLINE(*-member-init): filled before use, and only for drawn curves
    std::array<double, PlaneFunction::jetSize * stride> jets;
    for (const Instruction& step : code_) {
        double* out = registers + stride * step.out;
        const auto operand = [&](int k) { return registers + stride * step.operands[k]; };
        if (step.op == Op::Drawn) {
            if (step.startsJet)
                functions_[step.function]->evaluateMany(operand(0), operand(1), count, jetSize_, jets.data(), stride);
            std::copy_n(&jets[step.index * stride], count, out);
        } else if (step.lowersPower) {
            lowerPowers(operand(0), *operand(1), operand(2), out, count);
        } else {
            applyToBlock(step.op, operand(0), operand(1), operand(2), out, count / lanes);
        }
    }
}

Matrix Program::operator()(Points points, Points normals, const PerSide<Points>& anchors) const {
    const std::array sources{points, normals, anchors[Minus].empty() ? points : anchors[Minus],
                             anchors[Plus].empty() ? points : anchors[Plus]};
    const Id total = countOf(points);
    const auto padded = [](int count) { return (count + lanes - 1) / lanes * lanes; };
    Matrix result(total, outputs_.size());
    auto* registers = reinterpret_cast<double*>(scratch<Register>(registerCount_).data());
    for (const auto& [out, value] : constants_)
        std::fill_n(registers + stride * out, padded(std::min(blockSize, total)), value);
    for (Id first = 0; first < total; first += blockSize) {
        const int count = std::min(blockSize, total - first);
        for (const auto& [out, input] : inputs_) {
            const double* coordinate = &sources[input / 3][first][input % 3];
            double* values = registers + stride * out;
#pragma GCC unroll 4
            for (std::ptrdiff_t i = 0; i < count; ++i)
                values[i] = coordinate[3 * i];
            std::fill(values + count, values + padded(count), values[0]);
        }
        runBlock(registers, padded(count));
        for (Id k = 0; k < countOf(outputs_); ++k)
            std::copy_n(registers + stride * outputRegisters_[k], count, &result(first, k));
    }
    return result;
}

[[gnu::flatten]] void Program::evaluate(const Point& point, std::span<double> outputs, const Point& normal) const {
    double* registers = scratch<double>(registerCount_).data();
    for (const auto& [out, value] : constants_)
        registers[out] = value;
    for (const auto& [out, input] : inputs_)
        registers[out] = (input / 3 == 1 ? normal : point)[input % 3];
    PlaneFunction::Jet jet; // NOLINT(*-member-init): filled before use
    for (const Instruction& step : code_) {
        const auto operand = [&](int k) { return registers[step.operands[k]]; };
        if (step.op == Op::Drawn) {
            if (step.startsJet)
                functions_[step.function]->evaluate(operand(0), operand(1), jetSize_, jet);
            registers[step.out] = jet[step.index];
        } else {
            registers[step.out] = apply(step.op, operand(0), operand(1), operand(2));
        }
    }
    for (std::size_t k = 0; k < outputs.size(); ++k)
        outputs[k] = registers[outputRegisters_[k]];
}

[[gnu::flatten]] int Program::enclose(const Box& box, const Box& normals, unsigned branches,
                                      std::vector<Interval>& values) const {
    const Interval unused;
    std::array<Interval, 3> jet;
    std::array<int, 3> jetAt{-1, -1, -1};
    int cuts = 0;
    Interval* out = values.data();
    for (const Node& step : steps_) {
        const auto operand = [&](int k) -> const Interval& {
            return step.operands[k] < 0 ? unused : values[step.operands[k]];
        };
        if (step.op == Op::Constant) {
            *out = {step.constant, step.constant, false, !std::isfinite(step.constant)};
        } else if (step.op == Op::Input) {
            const Box& range = step.index / 3 == 1 ? normals : box;
            *out = {range.min[step.index % 3], range.max[step.index % 3]};
        } else if (step.op == Op::Drawn) {
            if (startsJet(step, jetAt))
                jet = functions_[step.function]->enclose(operand(0), operand(1));
            *out = step.index < 3 ? jet[step.index] : Interval{-infinity, infinity};
        } else if (step.op == Op::Atan2 && cuts < mostBranchCuts && crossesBranchCut(operand(0), operand(1))) {
            *out = angleBesideCut(operand(0), operand(1), (branches >> cuts++ & 1U) != 0);
        } else {
            new (out) Interval(ifelab::enclose(step.op, operand(0), operand(1), operand(2))); // a copy would stall
        }
        ++out;
    }
    return cuts;
}

/// sin(5 theta) is smooth across the cut of theta. Bounding the two sides of the cut apart keeps its bounds tight.
bool Program::enclose(const Box& box, std::span<Interval> outputs) const {
    std::vector<Interval>& values = scratch<Interval>(steps_.size());
    int cuts = 0;
    for (unsigned branches = 0; branches < 1U << cuts; ++branches) {
        cuts = std::max(cuts, enclose(box, anyNormal(), branches, values));
        for (std::size_t k = 0; k < outputs.size(); ++k)
            outputs[k] = branches == 0 ? values[outputs_[k]] : hull(outputs[k], values[outputs_[k]]);
    }
    return cuts > 0;
}

} // namespace ifelab
