#include "core/solution/refiner.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/runtime/machine.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/budget.h"
#include "core/solution/marking.h"

namespace ifelab {
namespace {

/// Why a refinement ends short of its tolerance.
struct Shortfall {
    std::string reason;
    std::string advice;
    std::vector<Remedy> remedies{};
};

/// The estimate of the mesh's error as the residuals give it.
double residualOf(const Solution& solution) {
    return solution.estimate->ofMesh / solution.estimate->factor;
}

class Refiner {
public:
    Refiner(Solution& solution, const RefinementPlan& plan, const Control& control)
        : solution_(solution), plan_(plan), control_(control), first_(solution.estimate->relative) {}

    void report() const {
        const double byEstimate = std::log(first_ / solution_.estimate->relative) / std::log(first_ / aim());
        control_.report(
            "Refining: " + groupedText(unknowns()) + " unknowns, " +
                roundedText(100 * solution_.estimate->relative, 2) + "%",
            std::clamp(std::max(static_cast<double>(unknowns()) / plan_.mostUnknowns, byEstimate), 0.0, 0.99));
    }

    /// An estimate that gathers in a few cells may belong to a singularity. Unless it is far below the tolerance, it is
    /// not believed until its square has been seen to halve.
    bool isMet() {
        const Estimate& estimate = *solution_.estimate;
        if (estimate.relative > aim())
            return false;
        if (gathers() && estimate.relative > aim() / 5 && !hasHalvedSince(nearer_) && !hasHalvedSince(farther_))
            return false;
        calibrate();
        return solution_.estimate->relative <= aim();
    }

    /// At a strong singularity the residuals show only a small part of the error. The energy of the change since an
    /// earlier mesh is the fall of the squared error, so its ratio to the fall of the squared estimate tells how small.
    void calibrate() {
        constexpr double usualSpread = 2;
        if (!nearer_ || solution_.estimate->factor != 1)
            return;
        const Solution& earlier = !hasHalvedSince(nearer_) && hasHalvedSince(farther_) ? *farther_ : *nearer_;
        const double before = std::pow(residualOf(earlier), 2);
        const double fall = std::max(before - std::pow(residualOf(solution_), 2), 0.1 * before);
        // An earlier mesh that missed something altogether says nothing of this estimate.
        if (residualOf(earlier) < residualOf(solution_))
            return;
        const double factor = distanceBetween(solution_, earlier, control_.silent()).ofGradients / std::sqrt(fall);
        if (factor > usualSpread) {
            Estimate estimate = *solution_.estimate;
            estimate.scale(factor);
            solution_.estimate = std::make_shared<const Estimate>(std::move(estimate));
        }
    }

    /// Solves on a finer mesh, or says why not. The solution stays as it is, and others may read it.
    std::optional<Shortfall> prepareNext() {
        const std::vector<double> shares = sharesOf(solution_.model, *solution_.estimate);
        const std::vector<Id> marked = markedCells(shares, *solution_.model.baseMesh, solution_.model.problem());
        if (marked.empty())
            return Shortfall{"stopped, since the error gathers in cells that are too small to halve",
                             "Round the corner or lower the contrast there, or choose a larger mesh.tolerance."};
        try {
            if (!isFull_ && solveOnFinerMesh(shares, marked))
                return std::nullopt;
        } catch (const Fault& fault) {
            if (fault.kind() == Error::Kind::BadInput)
                throw;
            return Shortfall{"stopped, since on the next mesh " + fault.cause().substr(0, fault.cause().find(". ")),
                             "Choose a larger mesh.tolerance, or another method."};
        }
        const double more = std::min(4.0 * std::max(plan_.mostUnknowns, unknowns()), limits::unknowns);
        return Shortfall{"stopped at the limit of " + groupedText(plan_.mostUnknowns) + " unknowns",
                         "Raise mesh.max_unknowns or the degree, or choose a larger mesh.tolerance.",
                         {{Remedy::MoreUnknowns, exactText(more)}}};
    }

    void takeNext() {
        // At a singularity the first bisection changes the estimate by the cells' shapes, whatever the error does.
        const bool isComparable = solution_.model.baseMesh->isGraded() || !gathers();
        if (isComparable && (!nearer_ || residualOf(solution_) > residualOf(*nearer_) || hasHalvedSince(nearer_)))
            farther_ = std::exchange(nearer_, std::move(solution_));
        solution_ = std::move(next_->solution);
        bisection_ = std::move(next_->bisection);
        next_.reset();
    }

private:
    struct Next {
        Solution solution;
        Bisection bisection;
    };

    bool gathers() const { return asVector(solution_.estimate->perCell).maxCoeff() > 0.2 * solution_.estimate->ofMesh; }
    bool hasHalvedSince(const std::optional<Solution>& earlier) const {
        return earlier && residualOf(*earlier) >= std::sqrt(2) * residualOf(solution_);
    }
    Id unknowns() const { return solution_.space().unknownCount(); }
    double aim() const { return plan_.shareOfMesh * plan_.tolerance; }

    /// Marks fewer cells while the unknowns would pass their limit, and then takes this mesh for the last.
    bool solveOnFinerMesh(const std::vector<double>& shares, std::span<const Id> marked) {
        const Stopwatch stopwatch;
        const double cells = solution_.model.baseMesh->cellCount();
        const double room = static_cast<double>(plan_.mostUnknowns) / std::max(unknowns(), 1) - 1;
        if (!bisection_)
            bisection_.emplace(solution_.model.baseMesh);
        for (int tries = 0; tries < 6 && room > 0 && !marked.empty(); ++tries) {
            Bisection finer = bisection_->refined(marked, control_);
            const bool leaps = plan_.leaps && tries == 0;
            if (leaps)
                finer = leapFrom(std::move(finer), solution_, shares,
                                 std::pow(std::clamp(0.8 * aim() / solution_.estimate->relative, 0.25, 0.7), 2),
                                 cells * std::min(4.0, 1 + 0.8 * room), control_);
            double growth = finer.mesh()->cellCount() / cells - 1;
            if (growth <= room) {
                const Budget budget = estimateBudget(solution_.model.scene, solution_.model.setup.settings);
                requireMemory(2 * budget.bytes * finer.mesh()->cellCount() / budget.cells);
                Solution next = plan_.solveOn(solution_, finer.mesh());
                if (next.space().unknownCount() <= plan_.mostUnknowns) {
                    next.seconds = solution_.seconds + stopwatch.seconds();
                    isFull_ = isFull_ || (leaps && next.space().unknownCount() > 0.75 * plan_.mostUnknowns);
                    next_ = Next{std::move(next), std::move(finer)};
                    return true;
                }
                growth = static_cast<double>(next.space().unknownCount()) / std::max(unknowns(), 1) - 1;
            }
            isFull_ = true;
            marked = marked.first(static_cast<std::size_t>(0.8 * room / growth * countOf(marked)));
        }
        return false;
    }

    Solution& solution_;
    const RefinementPlan& plan_;
    const Control& control_;
    double first_;
    std::optional<Bisection> bisection_;
    std::optional<Next> next_;
    /// The solutions on the last two meshes at which the squared estimate had halved, or had risen.
    std::optional<Solution> nearer_;
    std::optional<Solution> farther_;
    bool isFull_ = false;
};

} // namespace

Notice toleranceNotMet(const std::string& reason, double relative, double tolerance, const std::string& advice,
                       std::vector<Remedy> remedies) {
    return {"tolerance-not-met", "",
            reason + ". The estimated error is " + roundedText(100 * relative, 2) + "%, and not yet " +
                roundedText(100 * tolerance) + "%.",
            advice, Help{{}, std::move(remedies)}};
}

int refineUntil(Solution& solution, const RefinementPlan& plan, const Control& control, const OnMesh& onMesh) {
    Refiner refiner(solution, plan, control);
    for (int mesh = 0;; ++mesh) {
        const auto announce = [&] {
            if (onMesh)
                onMesh(solution);
        };
        if (refiner.isMet() || mesh == plan.last) {
            announce();
            return mesh;
        }
        refiner.report();
        std::optional<Shortfall> shortfall;
        together(announce, [&] { shortfall = refiner.prepareNext(); }); // a caller may draw or measure meanwhile
        if (shortfall) {
            refiner.calibrate();
            if (solution.estimate->relative > plan.tolerance)
                solution.warnings.push_back(toleranceNotMet("The refinement " + shortfall->reason,
                                                            solution.estimate->relative, plan.tolerance,
                                                            shortfall->advice, shortfall->remedies));
            return mesh;
        }
        refiner.takeNext();
    }
}

} // namespace ifelab
