#include "core/formula/program.h"

#include "core/base/wide.h"
#include "core/formula/spline.h"

// glibc has vector forms of these, but declares them only under -ffast-math, which would break our tests for NaN.
#if IFELAB_HAS_WIDE && defined(__GLIBC__)
extern "C" {
__attribute__((simd("notinbranch"))) double sin(double) noexcept;
__attribute__((simd("notinbranch"))) double cos(double) noexcept;
__attribute__((simd("notinbranch"))) double exp(double) noexcept;
__attribute__((simd("notinbranch"))) double log(double) noexcept;
}
#endif

namespace ifelab {
namespace {

/// Points in one pass: enough to hide the interpreter, and few enough for the registers to stay in cache.
constexpr int blockSize = 64;
constexpr std::ptrdiff_t stride = blockSize;
/// Formulas with more angles on their branch cuts than this get coarser bounds for the rest.
constexpr int mostBranchCuts = 3;

IFELAB_WIDE void applyToBlock(Op op, const double* a, const double* b, const double* c, double* __restrict out,
                              int count) {
    withFunction(op, [&](auto f) {
        for (int i = 0; i < count; ++i)
            out[i] = f(a[i], b[i], c[i]);
    });
}

/// Vector stores that straddle cache lines would take twice as long.
struct alignas(64) Register {
    std::array<double, blockSize> values;
};

template <class T>
std::vector<T>& scratch(std::size_t size) {
    thread_local std::vector<T> buffer;
    if (buffer.size() < size)
        buffer.resize(size);
    return buffer;
}

} // namespace

Program::Program(const std::vector<Expression>& outputs) : spline_(outputs.front().graph->splineFunction()) {
    const Graph& graph = *outputs.front().graph;
    std::vector<int> stepOf(graph.nodes().size());
    for (const int node : graph.ancestors(outputs)) {
        Node step = graph.nodes()[node];
        for (int& operand : step.operands)
            operand = operand < 0 ? -1 : stepOf[operand];
        if (step.op == Op::Spline)
            jetSize_ = std::max(jetSize_, step.index == 0 ? 1 : step.index < 3 ? 3 : Spline::jetSize);
        stepOf[node] = countOf(steps_);
        steps_.push_back(step);
    }
    for (const Expression& output : outputs)
        outputs_.push_back(stepOf[output.node]);
    assignRegisters();
}

/// Constants and inputs are filled in before a block runs, and outputs are read after it, so they share with none.
void Program::assignRegisters() {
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
    for (int step = 0; step < steps; ++step) {
        if (isLeaf(step) || free.empty())
            free.push_back(registerCount_++);
        registerOf_.push_back(free.back());
        free.pop_back();
        for (const int operand : steps_[step].operands) {
            if (operand >= 0 && lastUse[operand] == step) {
                free.push_back(registerOf_[operand]);
                lastUse[operand] = steps;
            }
        }
    }
}

bool Program::isPiecewise() const {
    return std::any_of(steps_.begin(), steps_.end(),
                       [](const Node& step) { return step.op >= Op::Abs && step.op != Op::Atan2; });
}

// Every spline step of a graph reads the same arguments, so each evaluator computes the jet at the first of them.

void Program::runBlock(double* registers, int count) const {
    // NOLINTNEXTLINE(*-member-init): filled before use, and only for drawn curves
    std::array<double, Spline::jetSize * stride> jets;
    bool haveJets = false;
    const int* place = registerOf_.data();
    for (const Node& step : steps_) {
        double* out = registers + stride * *place++;
        const auto operand = [&](int k) { return registers + stride * registerOf_[std::max(step.operands[k], 0)]; };
        if (step.op == Op::Spline) {
            if (!std::exchange(haveJets, true))
                spline_->evaluate(operand(0), operand(1), count, jetSize_, jets.data(), stride);
            std::copy_n(&jets[step.index * stride], count, out);
        } else if (step.op != Op::Constant && step.op != Op::Input) {
            applyToBlock(step.op, operand(0), operand(1), operand(2), out, count);
        }
    }
}

Matrix Program::operator()(Points points, Points normals) const {
    const Id total = countOf(points);
    Matrix result(total, outputs_.size());
    auto* registers = reinterpret_cast<double*>(scratch<Register>(registerCount_).data());
    for (Id first = 0; first < total; first += blockSize) {
        const int count = std::min(blockSize, total - first);
        const int* place = registerOf_.data();
        for (const Node& step : steps_) {
            double* out = registers + stride * *place++;
            if (step.op == Op::Constant && first == 0)
                std::fill_n(out, count, step.constant);
            if (step.op == Op::Input) {
                const Points source = step.index < Graph::firstNormalInput ? points : normals;
                const double* coordinate = &source[first][step.index % Graph::firstNormalInput];
                for (std::ptrdiff_t i = 0; i < count; ++i)
                    out[i] = coordinate[3 * i];
            }
        }
        runBlock(registers, count);
        for (Id k = 0; k < countOf(outputs_); ++k)
            std::copy_n(registers + stride * registerOf_[outputs_[k]], count, &result(first, k));
    }
    return result;
}

[[gnu::flatten]] void Program::evaluate(const Point& point, std::span<double> outputs) const {
    double* values = scratch<double>(steps_.size()).data();
    Spline::Jet jet{};
    bool haveJet = false;
    double* out = values;
    for (const Node& step : steps_) {
        const auto operand = [&](int k) { return values[std::max(step.operands[k], 0)]; };
        if (step.op == Op::Constant) {
            *out = step.constant;
        } else if (step.op == Op::Input) {
            *out = point[step.index];
        } else if (step.op == Op::Spline) {
            if (!std::exchange(haveJet, true))
                spline_->evaluate(operand(0), operand(1), jetSize_, jet);
            *out = jet[step.index];
        } else {
            *out = apply(step.op, operand(0), operand(1), operand(2));
        }
        ++out;
    }
    for (std::size_t k = 0; k < outputs.size(); ++k)
        outputs[k] = values[outputs_[k]];
}

int Program::enclose(const Box& box, unsigned branches, std::vector<Interval>& values) const {
    const Interval unused;
    std::optional<std::array<Interval, 3>> jet;
    int cuts = 0;
    Interval* out = values.data();
    for (const Node& step : steps_) {
        const auto operand = [&](int k) -> const Interval& {
            return step.operands[k] < 0 ? unused : values[step.operands[k]];
        };
        if (step.op == Op::Constant) {
            *out = {step.constant, step.constant, false, !std::isfinite(step.constant)};
        } else if (step.op == Op::Input) {
            *out = {box.min[step.index], box.max[step.index]};
        } else if (step.op == Op::Spline) {
            if (!jet)
                jet = spline_->enclose(operand(0), operand(1));
            *out = jet->at(step.index);
        } else if (step.op == Op::Atan2 && cuts < mostBranchCuts && crossesBranchCut(operand(0), operand(1))) {
            *out = angleBesideCut(operand(0), operand(1), (branches >> cuts++ & 1U) != 0);
        } else {
            *out = ifelab::enclose(step.op, operand(0), operand(1), operand(2));
        }
        ++out;
    }
    return cuts;
}

/// sin(5 theta) is smooth across the cut of theta. Bounding the two sides of the cut apart keeps its bounds tight.
void Program::enclose(const Box& box, std::span<Interval> outputs) const {
    std::vector<Interval>& values = scratch<Interval>(steps_.size());
    int cuts = 0;
    for (unsigned branches = 0; branches < 1U << cuts; ++branches) {
        cuts = std::max(cuts, enclose(box, branches, values));
        for (std::size_t k = 0; k < outputs.size(); ++k)
            outputs[k] = branches == 0 ? values[outputs_[k]] : hull(outputs[k], values[outputs_[k]]);
    }
}

} // namespace ifelab
