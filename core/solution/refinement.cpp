#include "core/solution/refinement.h"

#include "core/base/host.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/mesh/bisection.h"
#include "core/mesh/generate.h"
#include "core/methods/table.h"
#include "core/solution/budget.h"
#include "core/solution/evolution.h"
#include "core/solution/warnings.h"

#include <numeric>

namespace ifelab {
namespace {

/// Gives it its estimate, and drops the warnings that this shows not to matter. A step in time has none.
void addEstimate(Solution& solution, const Control& control) {
    if (solution.model.scene.time)
        return;
    control.report("Estimating the error", 0.9);
    solution.estimate = std::make_shared<const Estimate>(estimateOf(solution, control));
    Doubts doubts = remainingDoubts(solution, *solution.estimate);
    solution.warnings = std::move(doubts.warnings);
    solution.model.underResolved = std::move(doubts.underResolved);
}

/// Why a refinement ends short of its tolerance.
struct Shortfall {
    std::string reason;
    std::string advice;
    std::vector<Remedy> remedies{};
};

/// Of the cells of the bisected mesh, the largest first. Empty if most of the estimate is in cells too small to halve.
std::vector<Id> markedCells(const Solution& solution, const Mesh& bisected) {
    std::vector<double> squares(bisected.cellCount());
    for (Id cell = 0; cell < solution.model.mesh().cellCount(); ++cell)
        squares[solution.model.mesh().parentOf(cell)] +=
            std::pow(solution.estimate->perCell[cell] / solution.estimate->energy, 2);
    // Smaller cells would have few digits left of their shape.
    const double smallest = 2e4 * solution.model.problem().levelSet->tolerance();
    std::vector<Id> cells;
    double reachable = 0;
    for (Id cell = 0; cell < bisected.cellCount(); ++cell) {
        if (bisected.size(cell) > smallest) {
            cells.push_back(cell);
            reachable += squares[cell];
        }
    }
    if (!(reachable > 0.25))
        return {};
    std::stable_sort(cells.begin(), cells.end(), [&](Id a, Id b) { return squares[a] > squares[b]; });
    std::size_t count = 0;
    for (double held = 0; held < reachable / 2; ++count)
        held += squares[cells[count]];
    cells.resize(count);
    return cells;
}

class Refiner {
public:
    Refiner(Solution& solution, const Control& control)
        : solution_(solution), scene_(solution.model.scene), control_(control),
          bisection_(makeMesh(scene_.domain, scene_.mesh, control)),
          first_(solution.estimate->relative), gain_{first_, unknowns(), 0} {}

    const std::shared_ptr<const Mesh>& mesh() const { return bisection_.mesh(); }

    void report() const {
        const double byEstimate =
            std::log(first_ / solution_.estimate->relative) / std::log(first_ / *scene_.mesh.tolerance);
        control_.report(
            "Refining: " + groupedText(unknowns()) + " unknowns, " +
                roundedText(100 * solution_.estimate->relative, 2) + "%",
            std::clamp(std::max(byEstimate, static_cast<double>(unknowns()) / scene_.mesh.maxUnknowns), 0.0, 0.99));
    }

    /// Solves on a finer mesh, or says why not. The solution and the mesh stay as they are, and others may read them.
    std::optional<Shortfall> prepareNext() {
        std::vector<Id> marked = markedCells(solution_, *mesh());
        if (marked.empty() || unknowns() > 3 * gain_.unknowns + 1000 || meshes_ > gain_.meshes + 60)
            return Shortfall{"has stopped gaining",
                             "Look for data that jump or are singular, or choose a larger mesh.tolerance."};
        try {
            if (!isFull_ && solveOnFinerMesh(marked))
                return std::nullopt;
        } catch (const Fault& fault) {
            if (fault.kind() == Error::Kind::BadInput)
                throw;
            return Shortfall{"stopped, since on the next mesh " + fault.cause().substr(0, fault.cause().find(". ")),
                             "Choose a larger mesh.tolerance, or another method."};
        }
        return Shortfall{"stopped at the limit of " + groupedText(scene_.mesh.maxUnknowns) + " unknowns",
                         "Raise mesh.max_unknowns or the degree, or choose a larger mesh.tolerance.",
                         {{Remedy::MoreUnknowns}}};
    }

    void takeNext() {
        solution_ = std::move(next_->solution);
        bisection_ = std::move(next_->bisection);
        next_.reset();
        ++meshes_;
        if (solution_.estimate->relative < 0.9 * gain_.relative ||
            solution_.estimate->relative > 3 * gain_.relative * (unknowns() < 5000 ? 1 : infinity))
            gain_ = {solution_.estimate->relative, unknowns(), meshes_};
    }

private:
    Id unknowns() const { return solution_.space().freeCount; }

    /// Marks fewer cells while the unknowns would pass their limit, and then takes this mesh for the last.
    bool solveOnFinerMesh(std::span<const Id> marked) {
        const Stopwatch stopwatch;
        const double room = static_cast<double>(scene_.mesh.maxUnknowns) / std::max(unknowns(), 1) - 1;
        for (int tries = 0; tries < 6 && !marked.empty(); ++tries) {
            Bisection finer = bisection_.refined(marked, control_);
            double growth = static_cast<double>(finer.mesh()->cellCount()) / mesh()->cellCount() - 1;
            if (growth <= room) {
                const Budget budget = estimateBudget(scene_, solution_.model.setup.settings);
                requireMemory(2 * budget.bytes * finer.mesh()->cellCount() / budget.cells);
                Solution next = solveFiner(solution_, finer, control_.silent());
                if (next.space().freeCount <= scene_.mesh.maxUnknowns) {
                    addEstimate(next, control_.silent());
                    next.seconds = solution_.seconds + stopwatch.seconds();
                    next_ = Next{std::move(next), std::move(finer)};
                    return true;
                }
                growth = static_cast<double>(next.space().freeCount) / std::max(unknowns(), 1) - 1;
            }
            isFull_ = true;
            marked = marked.first(static_cast<std::size_t>(0.8 * room / growth * countOf(marked)));
        }
        return false;
    }

    struct Next {
        Solution solution;
        Bisection bisection;
    };

    /// The last mesh on which the estimate fell markedly, or on which a coarse one came upon something that it had
    /// missed.
    struct Gain {
        double relative;
        Id unknowns;
        int meshes;
    };

    Solution& solution_;
    Scene scene_;
    const Control& control_;
    Bisection bisection_;
    std::optional<Next> next_;
    double first_;
    Gain gain_;
    int meshes_ = 0;
    bool isFull_ = false;
};

/// Returns the number of the mesh that it ends with.
int refineUntil(Solution& solution, std::optional<int> last, const Control& control, const OnMesh& onMesh) {
    const MeshChoice choice = solution.model.scene.mesh;
    if (!choice.tolerance)
        return 0;
    if (const Id unknowns = solution.space().freeCount; unknowns > choice.maxUnknowns)
        throw badInput("mesh.max_unknowns", "the first mesh already has " + groupedText(unknowns) +
                                                " unknowns. Raise this limit, or lower mesh.n.")
            .offering({{Remedy::MoreUnknowns}, {Remedy::CoarserMesh}, {Remedy::StopRefining}});
    Refiner refiner(solution, control);
    for (int mesh = 0;; ++mesh) {
        const auto announce = [&] {
            if (onMesh)
                onMesh(solution, refiner.mesh());
        };
        if (solution.estimate->relative <= *choice.tolerance || mesh == last) {
            announce();
            return mesh;
        }
        refiner.report();
        std::optional<Shortfall> shortfall;
        together(announce, [&] { shortfall = refiner.prepareNext(); }); // small meshes leave a core idle
        if (shortfall) {
            solution.warnings.emplace_back("tolerance-not-met", "",
                                           "The refinement " + shortfall->reason + ". The estimated error is " +
                                               roundedText(100 * solution.estimate->relative, 2) + "%, and not yet " +
                                               roundedText(100 * *choice.tolerance) + "%.",
                                           shortfall->advice, Help{{}, shortfall->remedies});
            return mesh;
        }
        refiner.takeNext();
    }
}

} // namespace

Solution refine(Solution first, const Control& control, const OnMesh& onMesh, std::optional<int> last) {
    if (!first.estimate)
        addEstimate(first, control);
    if (const int reached = refineUntil(first, last, control, onMesh); last && reached != *last)
        throw badInput("step", "there is no step " + std::to_string(*last) + ". " +
                                   (first.model.scene.mesh.tolerance
                                        ? "This refinement's meshes run from 0 to " + std::to_string(reached) + "."
                                        : "This scene has neither [time] nor mesh.tolerance."));
    return first;
}

Solution solve(const Scene& scene, const Control& control, const OnMesh& onMesh) {
    return scene.time ? evolve(scene, control) : refine(solve(makeModel(scene, control), control), control, onMesh);
}

} // namespace ifelab
