#include "core/solution/refinement.h"

#include "core/base/text.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/marking.h"
#include "core/solution/tolerance.h"
#include "core/solution/warnings.h"

namespace ifelab {
namespace {

/// The shares of the mesh and of the steps in the tolerance of a run in time. Their squares add up to less than 1.
constexpr double shareOfMesh = 0.9;
constexpr double shareOfSteps = 0.4;

Solution withEstimate(Solution solution, const Control& control) {
    control.report("Estimating the error", 0.9);
    if (!solution.estimate)
        setEstimate(solution, estimateOf(solution, control));
    return solution;
}

/// A limit that the scene states must leave room for its first mesh. One that it leaves open may be lowered to what is
/// `affordable`, unless the scene asks for a tolerance.
int mostUnknownsFor(const Solution& first, double affordable = infinity) {
    const MeshChoice& choice = first.model.scene.mesh;
    const int most = choice.maxUnknowns.value_or(
        choice.tolerance ? usualMostUnknowns : static_cast<int>(std::min<double>(affordable, usualMostUnknowns)));
    if (const Id unknowns = first.space().unknownCount(); choice.maxUnknowns && unknowns > most)
        throw badInput("mesh.max_unknowns", "the first mesh already has " + groupedText(unknowns) +
                                                " unknowns. Raise this limit, or lower mesh.n.")
            .offering({{Remedy::MoreUnknowns, exactText(4.0 * most)}, {Remedy::CoarserMesh}, {Remedy::StopRefining}});
    return most;
}

/// Watches a run in time for places where the mesh was too coarse before the end, which the last estimate cannot show.
class EarlierErrors {
public:
    /// Errors below the relative `aim` do not count.
    EarlierErrors(Model first, double aim, const Control& control)
        : first_(std::move(first)), aim_(aim), control_(control), shares_(Vector::Zero(first_.baseMesh->cellCount())) {}

    /// A moving interface needs a fine mesh along its whole way, so a few earlier moments share in the marking.
    void atMoment(const Evolution& evolution, int last) {
        if (!first_.problem().changes.interface || evolution.step() == last ||
            evolution.step() % runCount(last, watched) != 0)
            return;
        if (const Estimate estimate = evolution.estimateOfMesh(control_); estimate.relative > aim_)
            shares_ += asVector(sharesOf(evolution.solution()->model, estimate)) * (2.0 / watched);
    }

    /// If the coefficients change, the state is estimated before each switch of the data, and every few steps.
    void beforeStep(const Stepper& from, const Step& step) {
        const Changes& changes = first_.problem().changes;
        if (!changes.coefficients || changes.interface || (!step.restarts && ++unwatchedSteps_ < watched))
            return;
        unwatchedSteps_ = 0;
        if (const Estimate estimate = from.estimateOfMesh(control_); estimate.relative > aim_) {
            shares_ += asVector(sharesOf(first_, estimate)) * std::pow(estimate.relative, 2);
            worst_ = std::max(worst_, estimate.relative);
        }
    }

    /// Adds what was seen to the estimate of the run's last solution. `earlierRun` is that of the run before, if any.
    void addTo(Estimate& estimate, const Solution& solution, const Solution* earlierRun) const {
        Vector shares = shares_;
        estimate.worstEarlier = worst_;
        if (worst_ > 0) {
            const double own = estimate.ofMesh;
            estimate.ofMesh = std::max(own, carriedError(solution, estimate.norm, earlierRun));
            estimate.addUp();
            shares *= estimate.ofMesh > own ? (1 - std::pow(own / estimate.ofMesh, 2)) / shares.sum() : 0;
        }
        estimate.earlierShares.assign(shares.begin(), shares.end());
    }

private:
    static constexpr int watched = 8;

    /// Under constant coefficients the errors of earlier moments die away. But too much heat that a pulse of transfer
    /// has let into coarse cells stays there, and no later residual shows it. The change since the run on a coarser
    /// mesh does show it, if the error fell as the worst estimate on the way did.
    double carriedError(const Solution& solution, double norm, const Solution* earlierRun) const {
        const double bound = std::min(worst_, 1.0) * norm;
        if (earlierRun == nullptr)
            return bound;
        if (earlierRun->model.baseMesh == solution.model.baseMesh)
            return std::min(bound, earlierRun->estimate->ofMesh);
        const double fall = std::max(earlierRun->estimate->worstEarlier / worst_ - 1, 0.0);
        return std::min(bound, distanceBetween(solution, *earlierRun, control_).total() / std::clamp(fall, 0.5, 2.0));
    }

    Model first_;
    double aim_;
    const Control& control_;
    Vector shares_; ///< for each cell of the base mesh
    double worst_ = 0;
    int unwatchedSteps_ = 0;
};

/// Repeats the run of a scene up to one moment, until its mesh and its steps are fine enough.
class TrialRuns {
public:
    TrialRuns(const Scene& scene, int last, const Control& control)
        : scene_(scene), last_(last), tolerance_(toleranceOf(scene)), control_(control) {
        // The error of a whole run goes as the local error to the power p / (p + 1), for a scheme of order p. The
        // usual steps reach about a tenth of the usual tolerance.
        plan_.strictness = std::pow(std::clamp(10 * aim() / usualTolerance, 1e-5, 1.0), exponent());
    }

    Evolution accurate(const OnMesh& onMesh) && {
        Solution solution = run(nullptr, control_);
        if (tolerance_)
            refineMesh(solution, onMesh);
        shortenSteps(solution);
        solution.seconds = seconds_;
        runs_.back().adopt(std::move(solution), plan_);
        return std::move(runs_.back());
    }

private:
    double aim() const { return tolerance_.value_or(usualTolerance); }
    double exponent() const { return scene_.time->scheme == TimeScheme::Euler ? 2 : 1.5; }

    /// Returns the last solution, with the estimate of the mesh's error.
    Solution run(const std::shared_ptr<const Mesh>& mesh, const Control& control, const Solution* earlier = nullptr) {
        plan_.mesh = mesh;
        Evolution evolution(scene_, control.silent(), plan_);
        EarlierErrors onTheWay(evolution.solution()->model, aim(), control);
        if (tolerance_)
            evolution.advanceTo(
                last_, control, [&] { onTheWay.atMoment(evolution, last_); },
                std::bind_front(&EarlierErrors::beforeStep, &onTheWay));
        else
            evolution.advanceTo(last_, control);
        seconds_ = stopwatch_.seconds();
        Solution solution = *evolution.solution();
        Estimate estimate = evolution.estimateOfMesh(control);
        onTheWay.addTo(estimate, solution, earlier);
        solution.estimate = std::make_shared<const Estimate>(std::move(estimate));
        runs_.push_back(std::move(evolution));
        return solution;
    }

    void keepOnlyRunOf(const Solution& solution) {
        std::erase_if(
            runs_, [&](const Evolution& each) { return each.solution()->model.baseMesh != solution.model.baseMesh; });
    }

    /// If the scene states no mesh, the unknowns times the steps are held to what takes some ten seconds.
    void refineMesh(Solution& solution, const OnMesh& onMesh) {
        const Problem& problem = solution.model.problem();
        const double work =
            (problem.changes.interface || problem.changes.coefficients ? 2e6 : 2e7) / (problem.dimension - 1);
        const auto solveOn = [&](const Solution& earlier, const std::shared_ptr<const Mesh>& finer) {
            keepOnlyRunOf(earlier);
            return run(finer, control_.silent(), &earlier);
        };
        refineUntil(
            solution,
            {*tolerance_, shareOfMesh, mostUnknownsFor(solution, work / runs_.back().stepsTaken()), true, solveOn},
            control_, onMesh);
        keepOnlyRunOf(solution);
        plan_.mesh = solution.model.baseMesh;
        plan_.estimateFactor = solution.estimate->factor;
    }

    /// The ratio of the steps' error to what is allowed, which need not be far below the mesh's error. In a state that
    /// has nearly levelled out, the gradient is too small a part of the norm to hold the flows, so they are held apart.
    double excessOf(const StepError& error, const Estimate& estimate) const {
        const auto allowed = [&](double norm) { return std::max(shareOfSteps * aim() * norm, estimate.ofMesh / 3); };
        const double least = estimate.norm / 10;
        return std::max({error.total() / allowed(estimate.norm),
                         error.ofGradients / allowed(std::max(estimate.energyNorm, least)),
                         estimate.energyNorm < least ? error.ofFlows / (shareOfSteps * aim()) : 0});
    }

    /// Adds the error of the steps to the estimate. Chosen steps are made shorter for as long as that gains.
    void shortenSteps(Solution& solution) {
        const auto isShortfall = [](const Notice& each) { return each.code == "tolerance-not-met"; };
        std::vector<Notice> shortfalls;
        std::ranges::copy_if(solution.warnings, std::back_inserter(shortfalls), isShortfall);
        std::erase_if(solution.warnings, isShortfall);

        control_.report("Estimating the error", 0.9);
        StepError error = runs_.back().errorOfSteps(control_.silent());
        for (double before = infinity; !scene_.time->steps;) {
            const double excess = excessOf(error, *solution.estimate);
            if (!(excess > 1 && excess < 0.7 * std::exchange(before, excess)))
                break;
            plan_.strictness *= std::clamp(std::pow(0.7 / excess, exponent()), 1e-2, 0.125);
            runs_.clear();
            solution = run(solution.model.baseMesh, control_, &solution);
            error = runs_.back().errorOfSteps(control_.silent());
        }

        Estimate estimate = *solution.estimate;
        estimate.time = error.total();
        estimate.addUp();
        if (shortfalls.empty() && tolerance_ && estimate.relative > *tolerance_)
            shortfalls.push_back(
                scene_.time->steps
                    ? toleranceNotMet("The steps in time are too long for the tolerance", estimate.relative,
                                      *tolerance_, "Raise time.steps, or leave it out to have the steps chosen.",
                                      {{Remedy::ChooseSteps}})
                    : toleranceNotMet("Shorter steps in time have stopped gaining", estimate.relative, *tolerance_,
                                      "State time.steps, or choose a larger mesh.tolerance.", {}));
        setEstimate(solution, std::move(estimate));
        std::ranges::copy(shortfalls, std::back_inserter(solution.warnings));
        plan_.warnings = std::move(shortfalls);
    }

    const Scene& scene_;
    int last_;
    std::optional<double> tolerance_;
    const Control& control_;
    RunPlan plan_;
    std::vector<Evolution> runs_;
    Stopwatch stopwatch_;
    double seconds_ = 0; ///< to the end of the last run
};

} // namespace

Solution refine(Solution first, const Control& control, const OnMesh& onMesh, std::optional<int> last) {
    Solution solution = withEstimate(std::move(first), control);
    const std::optional<double> tolerance = toleranceOf(solution.model.scene);
    const auto solveOn = [&](const Solution& earlier, const std::shared_ptr<const Mesh>& finer) {
        return withEstimate(solve(refinedModel(earlier.model, finer, control.silent()), control.silent()),
                            control.silent());
    };
    // Someone who states a tolerance may want to see each mesh, and gets the leanest.
    const int reached =
        !tolerance
            ? 0
            : refineUntil(solution,
                          {*tolerance, 1, mostUnknownsFor(solution), solution.model.scene.mesh.isOpen(), solveOn, last},
                          control, onMesh);
    if (last && reached != *last)
        throw badInput("step",
                       "there is no step " + std::to_string(*last) + ". " +
                           (tolerance ? "This refinement's meshes run from 0 to " + std::to_string(reached) + "."
                                      : "This scene has neither [time] nor mesh.tolerance."));
    return solution;
}

bool needsTrialRuns(const Scene& scene) {
    return !scene.time->steps || toleranceOf(scene);
}

RunPlan planFor(const Scene& scene, std::optional<int> last, const Control& control) {
    return needsTrialRuns(scene) ? solveInTime(scene, last == 0 ? std::nullopt : last, control).plan() : RunPlan();
}

Evolution solveInTime(const Scene& scene, std::optional<int> last, const Control& control, const OnMesh& onMesh) {
    const int moment = checkedStep(*scene.time, last);
    if (moment == 0)
        return Evolution(scene, control, planFor(scene, last, control));
    return TrialRuns(scene, moment, control).accurate(onMesh);
}

Solution solve(const Scene& scene, const Control& control, const OnMesh& onMesh) {
    return scene.time ? *solveInTime(scene, {}, control, onMesh).solution()
                      : refine(solve(makeModel(scene, control), control), control, onMesh);
}

} // namespace ifelab
