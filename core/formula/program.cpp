#include "core/formula/program.h"

#include "core/algebra/wide.h"
#include "core/formula/plane_function.h"
#include "core/runtime/parallel.h"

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

/// The number of points in one pass: enough to hide the cost of interpreting, and few enough to stay in cache.
constexpr int blockSize = 128;
/// Blocks are padded to whole vectors, so that no point needs a scalar call of its own.
constexpr int lanes = 4;
/// Formulas with more angles on their branch cuts than this get coarser bounds for the rest.
constexpr int mostBranchCuts = 3;

/// Applies the steps from `next` on to a block of points, and returns the number of the first one that is drawn. Step k
/// has its values at `registers` + k `stride`.
IFELAB_WIDE int applyToBlock(std::span<const Program::Step> steps, int next, double* registers, std::ptrdiff_t stride,
                             std::ptrdiff_t vectors) {
    for (; next < countOf(steps) && steps[next].op != Op::Drawn; ++next) {
        const auto operand = [&](int k) -> const double* { return registers + stride * steps[next].operands[k]; };
        withFunction(steps[next].op, [&, a = operand(0), b = operand(1), c = operand(2)](auto f) {
            double* out = registers + stride * next;
#ifndef __clang__
#pragma GCC ivdep
#endif
#pragma GCC unroll 2
            for (std::ptrdiff_t i = 0; i < lanes * vectors; ++i)
                out[i] = f(a[i], b[i], c[i]);
        });
    }
    return next;
}

/// Registers are aligned, since vector stores that straddle cache lines would take twice as long.
struct alignas(lanes * sizeof(double)) Register {
    std::array<double, lanes> values;
};

/// Uninitialised memory for one value of each step. It lies on the stack unless the formula is long.
template <class T>
class Scratch {
public:
    // NOLINTBEGIN(*-member-init, *-avoid-c-arrays): each step is written before it is read
    explicit Scratch(std::size_t count)
        : heap_(count * sizeof(T) > sizeof stack_ ? std::make_unique_for_overwrite<T[]>(count) : nullptr) {}

    T* data() { return heap_ ? heap_.get() : reinterpret_cast<T*>(stack_.data()); }

private:
    alignas(T) std::array<std::byte, std::size_t{32} * 1024> stack_;
    std::unique_ptr<T[]> heap_;
    // NOLINTEND(*-member-init, *-avoid-c-arrays)
};

} // namespace

Program::Program(const std::vector<Expression>& outputs)
    : steps_{{{.operands = {}}}}, functions_(outputs.front().graph->functions()) {
    const Graph& graph = *outputs.front().graph;
    std::vector<int> nodes = graph.ancestors(outputs);
    std::ranges::stable_sort(nodes, {}, [&](int node) { return std::min(graph.nodes()[node].op, Op::Drawn); });
    std::vector<int> stepOf(graph.nodes().size());
    std::array<int, 3> lastDrawn{-1, -1, -1};
    for (const int node : nodes) {
        Step step{graph.nodes()[node]};
        if (step.op == Op::Input && step.index == Graph::timeInput)
            continue;
        step.isAnchored = step.op == Op::Input && step.index >= Graph::firstAnchorInput;
        for (int& operand : step.operands) {
            operand = operand < 0 ? 0 : stepOf[operand];
            const Op op = steps_[operand].op;
            const bool endsChoice = op == Op::Floor || op == Op::Less || op == Op::LessOrEqual;
            step.isAnchored = step.isAnchored || (steps_[operand].isAnchored && !endsChoice);
        }
        if (step.op == Op::Drawn) {
            jetSize_ = std::max(jetSize_, step.index == 0 ? 1 : step.index < 3 ? 3 : PlaneFunction::jetSize);
            const std::array own{step.operands[0], step.operands[1], step.function};
            step.startsJet = std::exchange(lastDrawn, own) != own;
        }
        stepOf[node] = countOf(steps_);
        steps_.push_back(step);
        firstInput_ += step.op < Op::Input ? 1 : 0;
        firstOperation_ += step.op < Op::Drawn ? 1 : 0;
    }
    for (const Expression& output : outputs)
        outputs_.push_back(stepOf[output.node]);
}

bool Program::isPiecewise() const {
    return std::any_of(steps_.begin(), steps_.end(), [&](const Node& step) {
        return step.op == Op::Drawn ? functions_[step.function]->hasCreases()
                                    : step.op >= Op::Abs && step.op != Op::Atan2;
    });
}

bool Program::readsAnchor(Side side) const {
    return std::ranges::any_of(steps_,
                               [&](const Step& step) { return step.op == Op::Input && step.index / 3 == 2 + side; });
}

Steepness Program::steepnessOver(const Box& box, const Box& normals) const {
    Scratch<Interval> scratch(steps_.size());
    Interval* values = scratch.data();
    enclose(box, normals, 0, values);
    Steepness worst = Steepness::Gentle;
    for (const Step& step : std::span(steps_).subspan(firstOperation_))
        if (const auto [a, b, unused] = step.operands; !step.isAnchored)
            worst = std::max(worst, steepnessOf(step.op, values[a], values[b]));
    return worst;
}

Matrix Program::operator()(Points points, Points normals, const PerSide<Points>& anchors) const {
    const std::array sources{points, normals, anchors[Minus].empty() ? points : anchors[Minus],
                             anchors[Plus].empty() ? points : anchors[Plus]};
    const Id total = countOf(points);
    Matrix result(total, outputs_.size());
    const int stride = lanes * runCount(std::min(total, blockSize), lanes);
    Scratch<Register> scratch(steps_.size() * stride / lanes);
    const auto valuesOf = [&](std::ptrdiff_t step) { return scratch.data()->values.data() + stride * step; };
    for (int k = 0; k < firstInput_; ++k)
        std::fill_n(valuesOf(k), stride, steps_[k].constant);
    // NOLINTNEXTLINE(*-member-init): filled before use, and only for drawn curves
    std::array<double, std::size_t{PlaneFunction::jetSize} * blockSize> jets;

    for (Id first = 0; first < total; first += blockSize) {
        const int count = std::min(blockSize, total - first);
        const int padded = lanes * runCount(count, lanes);
        for (int k = firstInput_; k < firstOperation_; ++k) {
            const Points source = sources[steps_[k].index / 3].subspan(first, count);
            std::ranges::transform(source, valuesOf(k),
                                   [axis = steps_[k].index % 3](const Point& p) { return p[axis]; });
            std::fill(valuesOf(k) + count, valuesOf(k) + padded, *valuesOf(k));
        }
        const auto nextDrawn = [&](int k) { return applyToBlock(steps_, k, valuesOf(0), stride, padded / lanes); };
        for (int k = nextDrawn(firstOperation_); k < countOf(steps_); k = nextDrawn(k + 1)) {
            const Step& step = steps_[k];
            if (step.startsJet)
                functions_[step.function]->evaluateMany(valuesOf(step.operands[0]), valuesOf(step.operands[1]), padded,
                                                        jetSize_, jets.data(), blockSize);
            std::copy_n(&jets[std::ptrdiff_t{blockSize} * step.index], padded, valuesOf(k));
        }
        for (Id k = 0; k < countOf(outputs_); ++k)
            std::copy_n(valuesOf(outputs_[k]), count, &result(first, k));
    }
    return result;
}

[[gnu::flatten]] void Program::evaluate(const Point& point, std::span<double> outputs, const Point& normal) const {
    Scratch<double> scratch(steps_.size());
    double* values = scratch.data();
    PlaneFunction::Jet jet; // NOLINT(*-member-init): filled before use
    for (int k = 0; k < firstInput_; ++k)
        values[k] = steps_[k].constant;
    for (int k = firstInput_; k < firstOperation_; ++k)
        values[k] = (steps_[k].index / 3 == 1 ? normal : point)[steps_[k].index % 3];
    for (double* out = values + firstOperation_; const Step& step : std::span(steps_).subspan(firstOperation_)) {
        const auto operand = [&](int k) { return values[step.operands[k]]; };
        if (step.startsJet) [[unlikely]]
            functions_[step.function]->evaluate(operand(0), operand(1), jetSize_, jet);
        *out++ = step.op == Op::Drawn ? jet[step.index] : apply(step.op, operand(0), operand(1), operand(2));
    }
    for (std::size_t k = 0; k < outputs.size(); ++k)
        outputs[k] = values[outputs_[k]];
}

[[gnu::flatten]] int Program::enclose(const Box& box, const Box& normals, unsigned branches, Interval* values) const {
    std::array<Interval, 3> jet;
    int cuts = 0;
    Interval* out = values;
    for (const Step& step : steps_) {
        const auto operand = [&](int k) -> const Interval& { return values[step.operands[k]]; };
        if (step.op == Op::Constant) {
            *out = {step.constant, step.constant, false, !std::isfinite(step.constant)};
        } else if (step.op == Op::Input) {
            const Box& range = step.index / 3 == 1 ? normals : box;
            *out = {range.min[step.index % 3], range.max[step.index % 3]};
        } else if (step.op == Op::Drawn) {
            if (step.startsJet)
                jet = functions_[step.function]->enclose(operand(0), operand(1));
            *out = step.index < 3 ? jet[step.index] : Interval{-infinity, infinity};
        } else if (step.op == Op::Atan2 && cuts < mostBranchCuts && crossesBranchCut(operand(0), operand(1))) {
            *out = angleBesideCut(operand(0), operand(1), (branches >> cuts++ & 1U) != 0);
        } else {
            new (out) Interval(ifelab::enclose(step.op, operand(0), operand(1),
                                               operand(2))); // built in place: copying it stalls the processor
        }
        ++out;
    }
    return cuts;
}

/// sin(5 theta) is smooth across the cut of theta. Bounding the two sides of the cut separately keeps its bounds tight.
bool Program::enclose(const Box& box, std::span<Interval> outputs) const {
    Scratch<Interval> scratch(steps_.size());
    Interval* values = scratch.data();
    int cuts = 0;
    for (unsigned branches = 0; branches < 1U << cuts; ++branches) {
        cuts = std::max(cuts, enclose(box, anyNormal(), branches, values));
        for (std::size_t k = 0; k < outputs.size(); ++k)
            outputs[k] = branches == 0 ? values[outputs_[k]] : hull(outputs[k], values[outputs_[k]]);
    }
    return cuts > 0;
}

} // namespace ifelab
