#include "core/solution/step_chooser.h"

#include "core/base/text.h"
#include "core/mesh/generate.h"
#include "core/problem/formulas.h"
#include "core/problem/motion.h"

namespace ifelab {
namespace {

/// A step can be no shorter than this part of the time, or few digits of its length would be left.
constexpr double finestStep = 1e-11;

std::shared_ptr<const TimeBounds> boundsOfData(const Scene& scene, Formulas formulas) {
    std::vector<Expression> watched = formulas.insideOfAllBodies(scene);
    for (const FormulaKey& key : formulaKeys(scene))
        if (key.name != "initial")
            watched.push_back(formulas[key.key()]);
    Graph& graph = formulas.graph();
    for (const Side side : scene.shapedSides()) {
        watched.push_back(formulas.levelSetOf(side));
        for (const Curve& curve : scene.shapeOf(side).curves)
            watched.push_back(call(Op::Sin, graph.constant(curve.spin) * graph.input(Graph::timeInput)));
    }
    return std::make_shared<const TimeBounds>(watched, boxOf(scene.domain));
}

} // namespace

StepChooser::StepChooser(const Scene& scene, double strictness) : span_(*scene.time) {
    Formulas formulas(scene, 0);
    interfaceMoves_ = formulas.boundariesMove(scene);
    data_ = boundsOfData(scene, std::move(formulas));
    // Backward Euler takes ten times as many steps, whose errors add up.
    tolerance_ = strictness * (span_.scheme == TimeScheme::Euler ? 2e-4 : 2e-3);
    longest_ = std::min(1.0, std::pow(strictness, span_.scheme == TimeScheme::Euler ? 1.0 / 2 : 1.0 / 3));
}

void StepChooser::changeScene(const Scene& scene) {
    data_ = boundsOfData(scene, Formulas(scene, 0));
    if (scene.time->interval() != span_.interval()) {
        firstTime_ = timeAt(position_);
        firstPosition_ = position_;
    }
    span_ = *scene.time;
    isSteered_ = true;
}

/// A switch spoils the step that holds it, and the next one, whose formula reaches back over it.
Step StepChooser::statedStepFrom(double position) const {
    const double to = timeAt(position + 1);
    return {to, span_.interval(),
            position == firstPosition_ || data_->firstSwitch(timeAt(position - 1), to).has_value(),
            timeAt(position + 2)};
}

/// A sudden start looks alike at every scale, so no local error can set this length. What the first steps get wrong
/// has died away by the end if they are short beside the time that is left.
double StepChooser::startingLength() const {
    const double left = span_.moments() - std::fmod(position_, span_.moments());
    const double wanted = std::min(left / 1024, 1.0);
    const std::optional<double> next = data_->firstSwitch(timeAt(position_), timeAt(position_ + 8 * wanted));
    const double limit = longest_ * (next ? (positionAt(*next) - position_) / 8 : wanted);
    return std::exp2(std::floor(std::log2(std::max(limit, finestStep * position_))));
}

/// A kink that sweeps over a point is rough in time at any scale, and each step costs a new cut. A body that only
/// passes through the box still gets its steps.
double StepChooser::shortestLength() const {
    if (!interfaceMoves_)
        return 0;
    const std::optional<double> next = data_->firstSwitch(timeAt(position_), timeAt(position_ + 8));
    return longest_ * (next ? positionAt(*next) - position_ : 8) / 64;
}

StepChooser::Proposal StepChooser::proposal() const {
    if (span_.steps)
        return {statedStepFrom(position_), position_ + 1, 1};
    const double from = timeAt(position_);
    const bool restarts = position_ == firstPosition_ || data_->switchesAt(from);
    double length = restarts ? startingLength() : regular_;

    const double horizon = timeAt(position_ + 2 * length);
    const std::optional<double> nextSwitch = data_->firstSwitch(from, horizon);
    const auto isTooLong = [&] { // a pole at the start, as 1 / sqrt(t) has, is never gentle
        const double to = std::min(timeAt(position_ + 2 * length), nextSwitch.value_or(horizon));
        return data_->steepnessOver(from, to) > (restarts ? Steepness::Singular : Steepness::Gentle);
    };
    while (length > finestStep * std::max(position_, 1e-9) && isTooLong())
        length /= 2;

    // The next multiple of the length that is at least half of it away, unless a moment or a switch comes first.
    double target = std::min((std::floor(position_ / length + 0.5) + 1) * length, std::floor(position_) + 1);
    if (nextSwitch && *nextSwitch < timeAt(target) * (1 - TimeBounds::blur))
        target = positionAt(*nextSwitch);
    return {{timeAt(target), (target - position_) * span_.interval(), restarts}, target, length};
}

bool StepChooser::judge(const Stepper::Integrals& integrals) {
    constexpr int uncheckedSteps = 4;
    const auto [step, target, regular] = proposal();
    if (step.restarts && !span_.steps)
        shortest_ = shortestLength();
    const int sinceSwitch = step.restarts ? 0 : stepsSinceSwitch_;
    // Changes below a millionth of u may be rounding.
    const double scale = std::max({largestChange_, integrals.squaredChange, 1e-12 * integrals.squaredSize});
    const double error = !integrals.squaredError ? (isSteered_ ? 0 : tolerance_)
                         : scale > 0             ? std::sqrt(*integrals.squaredError / scale)
                                                 : 0;
    // In the tail of a smooth pulse u grows out of nothing, and its relative error does not matter yet.
    const bool isSettingIn = sinceSwitch < uncheckedSteps || integrals.squaredChange > 2 * largestChange_;
    if (error > tolerance_ && !isSettingIn && regular / 2 >= std::max(shortest_, finestStep * position_)) {
        regular_ = regular / 2;
        equalSteps_ = 0;
        return false;
    }

    largestChange_ = scale;
    stepsSinceSwitch_ = sinceSwitch + 1;
    equalSteps_ = regular == regular_ && !step.restarts ? equalSteps_ + 1 : 1;
    regular_ = regular;
    position_ = target;
    // Doubling a step multiplies its error by 8, or by 4 under backward Euler.
    const bool mayGrow = error < tolerance_ / (span_.scheme == TimeScheme::Euler ? 8 : 16) || regular < shortest_;
    if (mayGrow && equalSteps_ >= 2 && 2 * regular <= longest_ && std::fmod(position_, 2 * regular) == 0) {
        regular_ *= 2;
        equalSteps_ = 0;
    }
    return true;
}

std::optional<Notice> StepChooser::warning() const {
    if (!span_.steps)
        return std::nullopt;
    const double from = timeAt(position_);
    const double to = timeAt(position_ + 1);
    const std::optional<double> first = data_->firstSwitch(from, to);
    // The estimate compares with steps of twice the length, and is blind to a cycle that both runs miss.
    if (data_->steepnessOver(timeAt(std::max(position_ - 1, firstPosition_)), to) != Steepness::Spiked &&
        !(first && data_->firstSwitch(*first, to)))
        return std::nullopt;
    return Notice("coarse-steps", "",
                  "Before t = " + roundedText(to) +
                      " the data change faster than the steps can follow. The heat of each pulse is counted, but its "
                      "course in time is lost.",
                  "Raise time.steps, or leave it out to have the steps chosen.", {{}, {{Remedy::ChooseSteps}}});
}

} // namespace ifelab
