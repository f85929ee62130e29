#pragma once

// Where the steps in time end.
//
// A run is shown at evenly spaced times, its moments. If the scene states time.steps, each step runs from one moment to
// the next. Otherwise the steps are chosen. A chosen step is the interval between two moments over a power of two, so
// that few lengths occur and their matrices can be kept. The steps land on every moment and on every switch, which is a
// time at which a formula of the data changes its branch. They start short after each switch, are at most half as long
// as a span over which the data vary gently, and are halved or doubled by their local error.

#include "core/solution/stepper.h"

namespace ifelab {

class StepChooser {
public:
    /// `strictness`, up to 1, multiplies the local error that a chosen step may have. All the bounds on its length
    /// shrink to match.
    StepChooser(const Scene& scene, double strictness);

    /// How many moments have been reached.
    int moment() const { return static_cast<int>(position_); }
    /// Whether `judge` needs the local error.
    bool wantsErrors() const { return !span_.steps && !isSteered_; }

    Step propose() const { return proposal().step; }
    /// Moves on past the proposed step and returns true, or makes it shorter and returns false.
    bool judge(const Stepper::Integrals& integrals);

    /// A warning if the proposed step is a stated one, and too long for the data.
    std::optional<Notice> warning() const;

    /// Goes on with another scene. From then on the local errors are ignored, since they would show the change of
    /// scene.
    void changeScene(const Scene& scene);

private:
    /// Here and below, a position or a length is measured in intervals between moments.
    struct Proposal {
        Step step;
        double target;
        double regular;
    };

    double timeAt(double position) const { return firstTime_ + span_.after(position - firstPosition_); }
    double positionAt(double time) const { return firstPosition_ + (time - firstTime_) / span_.interval(); }
    Step statedStepFrom(double position) const;
    double startingLength() const;
    double shortestLength() const;
    Proposal proposal() const;

    TimeSpan span_;
    std::shared_ptr<const TimeBounds> data_;
    double tolerance_;
    double longest_;
    bool interfaceMoves_;
    double shortest_ = 0; ///< that the local error may ask for

    double position_ = 0;
    double regular_ = 1; ///< the length of a step that is not cut short
    int stepsSinceSwitch_ = 0;
    int equalSteps_ = 0;
    double largestChange_ = 0;
    /// When the moments got their present interval.
    double firstPosition_ = 0;
    double firstTime_ = 0;
    bool isSteered_ = false; ///< whether the scene has been changed during the run
};

} // namespace ifelab
