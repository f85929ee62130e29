#include "core/solution/evolution.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/solution/warnings.h"

namespace ifelab {
namespace {

std::shared_ptr<const Scene> sceneInTime(const Scene& scene) {
    if (!scene.time)
        throw badInput("time", "the scene has none. Under [time], give end = 1, say.");
    return std::make_shared<const Scene>(scene);
}

} // namespace

Evolution::Evolution(const Scene& scene, const Control& control, RunPlan plan)
    : scene_(sceneInTime(scene)), plan_(std::move(plan)), stepper_(scene, plan_.mesh, control),
      chooser_(scene, plan_.strictness), coarse_(stepper_) {
    show();
}

void Evolution::show() {
    shown_ = stepper_.solution();
    if (plan_.warnings.empty() && !coarseSteps_)
        return;
    Solution warned = *shown_;
    std::ranges::copy(plan_.warnings, std::back_inserter(warned.warnings));
    if (coarseSteps_)
        warned.warnings.push_back(*coarseSteps_);
    shown_ = std::make_shared<const Solution>(std::move(warned));
}

void Evolution::changeScene(const Scene& scene) {
    if (scene == *scene_)
        return;
    if (!scene.time || scene.domain != scene_->domain)
        throw badInput(scene.time ? "domain" : "time",
                       "this cannot change while the time runs. Start again from t = 0.");
    checkLimits(scene);
    chooser_.changeScene(scene);
    stepper_.changeScene(scene);
    scene_ = std::make_shared<const Scene>(scene);
    plan_.warnings.clear();
    coarseSteps_.reset();
}

void Evolution::advanceTo(int last, const Control& control, const std::function<void()>& onStep,
                          const BeforeStep& beforeStep) {
    for (const int first = step(); step() < last;) {
        const std::string stage = "Step " + groupedText(step() + 1) + " of " + groupedText(last);
        const auto report = [&, done = step() - first](std::string_view, double fraction) {
            control.report(stage, (done + fraction) / (last - first));
        };
        advance({control.stop, report, control.fastPaths}, beforeStep);
        if (onStep)
            onStep();
    }
}

void Evolution::advance(const Control& control, const BeforeStep& beforeStep) {
    Stepper stepper = stepper_;
    StepChooser chooser = chooser_;
    HeatAccount account = account_;
    std::vector<Step> taken;
    while (chooser.moment() == step()) {
        if (!scene_->time->steps && stepsTaken_ + countOf(taken) >= limits::timeSteps)
            throw unsolvable("time.steps",
                             "the data change so fast that " + groupedText(limits::timeSteps) +
                                 " steps reach only t = " + roundedText(stepper.solution()->model.problem().time) +
                                 ". Choose an earlier time.end, or state time.steps.");
        const Step proposed = chooser.propose();
        Stepper trial = stepper;
        trial.take(proposed, control);
        const Stepper::Integrals integrals = trial.integrals(chooser.wantsErrors(), control);
        if (!chooser.judge(integrals))
            continue;
        if (beforeStep && stepsTaken_ + countOf(taken) > 0)
            beforeStep(stepper, proposed);
        stepper = std::move(trial);
        account.record(stepper, integrals.heat);
        taken.push_back(proposed);
    }
    if (!coarseSteps_)
        coarseSteps_ = chooser_.warning();
    stepper_ = std::move(stepper);
    chooser_ = std::move(chooser);
    account_ = std::move(account);
    stepsTaken_ += countOf(taken);
    aheadOfCoarse_.insert(aheadOfCoarse_.end(), taken.begin(), taken.end());
    show();
}

Estimate Evolution::estimateOfMesh(const Control& control) const {
    Estimate estimate = stepper_.estimateOfMesh(control);
    estimate.scale(plan_.estimateFactor);
    return estimate;
}

/// Richardson's rule. A single step cannot be joined with another, so it is compared with two of half its length.
StepError Evolution::errorOfSteps(const Control& control) {
    Stepper coarse = coarse_;
    const auto differenceTimes = [&](double factor) {
        const Distance distance = distanceBetween(*stepper_.solution(), *coarse.solution(), control);
        StepError error{{factor * distance.ofGradients, factor * distance.ofValues}};
        if (const Changes& changes = shown_->model.problem().changes; !scene_->time->steps && !changes.interface) {
            const auto [net, size] = stepper_.warming(control);
            error.ofFlows = size > 0 ? factor * (net - coarse.warming(control).net).lpNorm<1>() / size : 0;
        }
        return error;
    };
    if (stepsTaken_ == 1) {
        const double half = aheadOfCoarse_.front().length / 2;
        for (const double end : {half, time()})
            coarse.take({end, half, true}, control);
        return differenceTimes(2);
    }

    std::vector<Step> joined;
    bool isLastAlone = false;
    for (const Step& step : aheadOfCoarse_) { // chosen steps land on the switches, and so must the joined ones
        isLastAlone = !isLastAlone || (step.restarts && !scene_->time->steps);
        if (isLastAlone)
            joined.push_back({step.time, step.length, step.restarts});
        else
            joined.back() = {step.time, joined.back().length + step.length, joined.back().restarts || step.restarts};
    }
    Stepper resumable = coarse;
    for (std::size_t k = 0; k < joined.size(); ++k) {
        coarse.take(joined[k], control);
        if (k + 1 < joined.size() || !isLastAlone)
            resumable = coarse;
    }
    const StepError error = differenceTimes(scene_->time->scheme == TimeScheme::Euler ? 1 : 1.0 / 3);
    coarse_ = std::move(resumable);
    aheadOfCoarse_.erase(aheadOfCoarse_.begin(), aheadOfCoarse_.end() - (isLastAlone ? 1 : 0));
    return error;
}

void Evolution::addEstimate(const Control& control) {
    if (step() == 0 || shown_->estimate)
        return;
    control.report("Estimating the error", 0.9);
    Estimate estimate = estimateOfMesh(control);
    estimate.time = errorOfSteps(control.silent()).total();
    estimate.addUp();
    Solution estimated = *shown_;
    setEstimate(estimated, std::move(estimate));
    shown_ = std::make_shared<const Solution>(std::move(estimated));
}

void Evolution::adopt(Solution estimated, RunPlan plan) {
    shown_ = std::make_shared<const Solution>(std::move(estimated));
    plan_ = std::move(plan);
}

int checkedStep(const TimeSpan& span, std::optional<int> step) {
    if (step && (*step < 0 || *step > span.moments()))
        throw badInput("step", "there is no step " + std::to_string(*step) + ". This scene's run from 0 to " +
                                   std::to_string(span.moments()) + ".");
    return step.value_or(span.moments());
}

Evolution evolveUntil(const Scene& scene, const RunPlan& plan, std::optional<int> last, const Control& control,
                      const OnStep& onStep) {
    Evolution evolution(scene, control.silent(), plan);
    const int steps = checkedStep(*scene.time, last);
    const auto announce = [&] {
        if (onStep)
            onStep(*evolution.solution());
    };
    announce();
    evolution.advanceTo(steps, control, announce);
    return evolution;
}

} // namespace ifelab
