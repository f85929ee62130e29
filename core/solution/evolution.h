#pragma once

// Steps in time: BDF2, started by one backward Euler step, or backward Euler throughout.
//
// Each step is a steady problem with a mass term, in the space of the new time, with its sides and its quadrature.
// Neither the step's length nor the earlier states enter the shape functions. The interface may move any distance in a
// step, and what does not depend on the time is done once.

#include "core/solution/solution.h"

namespace ifelab {

/// A scene on its way through time. A copy is cheap, and is a checkpoint: it holds at most two solutions, and shares
/// them and any factorisation with the original.
class Evolution {
public:
    /// At t = 0. The scene must have [time].
    explicit Evolution(const Scene& scene, const Control& control = {});

    int step() const { return step_; }
    double time() const { return present_->model.problem().time; }
    /// Whether the time has reached the end of the scene's span.
    bool hasEnded() const { return time() > scene_->time->end - scene_->time->step() / 2; }
    /// Its `seconds` and its warnings cover the earlier steps too.
    const std::shared_ptr<const Solution>& solution() const { return present_; }

    /// One step, also beyond the end. If it throws or is cancelled, nothing has changed.
    void advance(const Control& control = {});
    /// All the steps up to this one, which is quicker than one by one. `onStep` hears of each, and they stand even if
    /// a later one throws.
    void advanceTo(int last, const Control& control, const std::function<void()>& onStep);
    /// The next step solves this scene, from the present state. Throws unless it has [time] and the same box.
    void changeScene(const Scene& scene);

private:
    struct Kept;

    /// Starts from the step's functions if they are `prepared`, and may leave those of the step after it there.
    void advance(std::optional<Solution>& prepared, bool isLast, const Control& control);
    void takeStep(std::optional<Solution>& prepared, bool isLast, const Control& control);
    double timeOf(int step) const;
    Solution prepareNext(const Control& control);
    std::optional<Solution> prepareAfter(const Model& next, const Control& control) const;
    bool keepsFunctions(const Model& later) const;
    void solveStep(Solution& next, const Solution* past, bool willLast, const Control& control);
    void carryWarnings(Solution& next);

    std::shared_ptr<const Scene> scene_;
    std::shared_ptr<const Solution> present_;
    std::shared_ptr<const Solution> past_; ///< one step back, if the next step will read it
    std::shared_ptr<const Kept> kept_;
    std::vector<Notice> earlierWarnings_;
    int step_ = 0;
    /// When the steps got their present length.
    int firstStep_ = 0;
    double firstTime_ = 0;
    bool isChanged_ = false;
};

/// Hears of each solution, the first and the last included.
using OnStep = std::function<void(const Solution&)>;

/// From t = 0 to the end.
Solution evolve(const Scene& scene, const Control& control = {}, const OnStep& onStep = {});
/// Only as far as a step, if one is given.
Evolution evolveUntil(const Scene& scene, std::optional<int> last, const Control& control, const OnStep& onStep = {});
/// That step, or else the last. Throws if the span has none such.
int checkedStep(const TimeSpan& span, std::optional<int> step);

} // namespace ifelab
