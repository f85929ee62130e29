#pragma once

#include "core/solution/heat.h"
#include "core/solution/step_chooser.h"

namespace ifelab {

/// How finely a run in time is solved. The default is the scene's first mesh, and the usual accuracy of adaptive steps.
struct RunPlan {
    std::shared_ptr<const Mesh> mesh{};
    double strictness = 1;          ///< as for a StepChooser
    double estimateFactor = 1;      ///< by which the estimate of the mesh's error was found to be too small
    std::vector<Notice> warnings{}; ///< that hold for the whole run
};

/// What the steps in time have got wrong.
struct StepError : Distance {
    /// The error in the net heat flow into each side, summed and divided by Stepper::Warming::size.
    double ofFlows = 0;
};

/// A run of a scene through its "moments", which here are the evenly spaced output times. Adaptive stepping may take
/// many time steps from one moment to the next. A copy is cheap, and is a checkpoint.
class Evolution {
public:
    /// Starts at t = 0. The scene must have [time].
    explicit Evolution(const Scene& scene, const Control& control = {}, RunPlan plan = {});

    /// The number of the present moment, from 0. `stepsTaken` counts the time steps, of which there may be more.
    int step() const { return chooser_.moment(); }
    int stepsTaken() const { return stepsTaken_; }
    double time() const { return shown_->model.problem().time; }
    /// Whether the time has reached the end of the scene's span.
    bool hasEnded() const { return time() > scene_->time->end - scene_->time->interval() / 2; }
    /// Its `seconds` and its warnings cover the earlier steps too.
    const std::shared_ptr<const Solution>& solution() const { return shown_; }
    const RunPlan& plan() const { return plan_; }
    Heat heat(const Control& control = {}) const { return account_.balance(stepper_, control); }

    /// Is called with the state from which a step sets out, unless that is the initial one.
    using BeforeStep = std::function<void(const Stepper& from, const Step& step)>;
    /// Goes on to the next moment, also beyond the end. If this throws or is cancelled, nothing has changed.
    void advance(const Control& control = {}, const BeforeStep& beforeStep = {});
    /// Goes on to the moment `last`, and calls `onStep` at each moment. Those reached stand even if a later one throws.
    void advanceTo(int last, const Control& control, const std::function<void()>& onStep = {},
                   const BeforeStep& beforeStep = {});

    /// The next step solves this scene, from the present state. Throws unless it has [time] and the same box.
    void changeScene(const Scene& scene);

    /// The error that the mesh causes at the present moment, which must be after t = 0.
    Estimate estimateOfMesh(const Control& control) const;
    /// The error that the steps cause, from a second run with every two of them joined. That run goes on from where the
    /// last call left it. The scene must not have been changed.
    StepError errorOfSteps(const Control& control);
    /// Gives the present solution its estimate, of both errors.
    void addEstimate(const Control& control = {});
    /// Takes what a refinement has found out: the present solution with its estimate, and the plan of later
    /// moments.
    void adopt(Solution estimated, RunPlan plan);

private:
    void show();

    std::shared_ptr<const Scene> scene_;
    RunPlan plan_;
    Stepper stepper_;
    StepChooser chooser_;
    HeatAccount account_;
    int stepsTaken_ = 0;
    std::optional<Notice> coarseSteps_;
    std::shared_ptr<const Solution> shown_; ///< the stepper's, with the run's own warnings

    Stepper coarse_;                  ///< the second run, for errorOfSteps
    std::vector<Step> aheadOfCoarse_; ///< the steps that the second run has yet to take
};

/// Is called with the solution at each moment, the first and the last included.
using OnStep = std::function<void(const Solution&)>;

/// Runs from t = 0 to a moment, or to the end if none is given.
Evolution evolveUntil(const Scene& scene, const RunPlan& plan, std::optional<int> last, const Control& control,
                      const OnStep& onStep = {});

/// Returns the given moment, or else the last one. Throws if the span has no such moment.
int checkedStep(const TimeSpan& span, std::optional<int> step);

} // namespace ifelab
