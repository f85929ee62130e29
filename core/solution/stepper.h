#pragma once

// Steps in time: BDF2, started by a backward Euler step, or backward Euler throughout.
//
// Each step is a steady problem with a mass term, in the space of the new time, with its sides and its quadrature.
// Neither the step's length nor the earlier states enter the shape functions. The interface may move any distance in a
// step, and what does not depend on the time is done once.
//
// BDF2 always has its formula for equal steps, so that each length has one matrix. After a change of length, the state
// one step back is taken from the parabola through the last three.

#include "core/solution/estimate.h"

namespace ifelab {

struct Step {
    double time = 0; ///< at its end
    double length = 0;
    /// Whether the data have just switched, so that the states before the last say nothing of the next.
    bool restarts = false;
    /// When the next step will end, if that is known already.
    std::optional<double> nextTime{};
};

/// Takes the steps that it is told to. A copy is cheap: it shares its few solutions and factorisations.
class Stepper {
public:
    /// Starts at t = 0, on the scene's mesh if `mesh` is null.
    Stepper(const Scene& scene, std::shared_ptr<const Mesh> mesh, const Control& control);

    /// Its `seconds` and its warnings cover the earlier steps too.
    const std::shared_ptr<const Solution>& solution() const { return states_.front(); }
    /// The weights in du/dt of the present state, and of those before it.
    const std::vector<double>& rateWeights() const { return rateWeights_; }
    /// The integral of the source in the last step.
    double sourceTotal() const { return solution()->space().totalOf(*sourceLoad_); }

    /// If this throws or is cancelled, nothing has changed.
    void take(const Step& step, const Control& control);
    /// The next step solves this scene, from the present state.
    void changeScene(const Scene& scene);

    /// Integrals over the box, each weighted by the capacity.
    struct Integrals {
        double heat = 0;          ///< of u
        double squaredSize = 0;   ///< of u^2
        double squaredChange = 0; ///< of (u - u(0))^2
        double change = 0;        ///< of u - u(0)
        /// The integral of the squared local error of the last step, which the extrapolation of the earlier states
        /// shows. Absent until there are enough of those.
        std::optional<double> squaredError;
    };
    /// Finds only `heat`, unless `inFull` is set.
    Integrals integrals(bool inFull, const Control& control) const;

    /// `net` is the integral of c du/dt over plus, after that over all the rest. `size` is a scale for it that does not
    /// cancel or vanish: the integral over the box of c (|du/dt| + (1e-4 |u - u(0)| + 1e-7 |u|) / t).
    struct Warming {
        Eigen::Vector2d net;
        double size;
    };
    Warming warming(const Control& control) const;

    /// The error that the mesh causes in the present state.
    Estimate estimateOfMesh(const Control& control) const;

private:
    struct Kept;

    /// The latest steps, were this one taken next: the newest first, and none from before a restart.
    std::vector<Step> stepsUpTo(Step step) const;
    std::vector<double> rateWeightsOf(const std::vector<Step>& steps) const;
    Moment momentOf(const std::vector<Step>& steps) const;
    /// A weighted sum of the states from `first` on, at the points of the space of `later`.
    Density sumOfStates(std::size_t first, std::span<const double> weights, const Solution& later,
                        const Control& control) const;

    void takeInPlace(const Step& step, const Control& control);
    bool keepsFunctions(const Model& later) const;
    Solution prepare(const Moment& moment, const Control& control);
    std::shared_ptr<const Solution> preparedAfter(const Model& next, const Step& step, const Control& control) const;
    void solveStep(Solution& next, const Control& control);
    void carryWarnings(Solution& next);

    std::shared_ptr<const Scene> scene_;
    std::shared_ptr<const Solution> initial_;
    std::vector<std::shared_ptr<const Solution>> states_; ///< the newest first
    std::vector<Step> steps_;                             ///< that led to them
    std::vector<double> rateWeights_;
    std::vector<std::shared_ptr<const Kept>> kept_; ///< the last used first
    std::shared_ptr<const Vector> sourceLoad_;      ///< of the last step, for each degree of freedom
    std::vector<Notice> earlierWarnings_;
    std::shared_ptr<const Solution> ahead_; ///< the space of the next step, if it has been made already
    bool isChanged_ = false;
};

} // namespace ifelab
