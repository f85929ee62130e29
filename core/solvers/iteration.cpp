#include "core/solvers/iteration.h"

#include "core/solvers/coarsening.h"
#include "core/solvers/split_cycle.h"
#include "core/solvers/two_level.h"

namespace ifelab {
namespace {

std::vector<Id> dofsNearInterface(const Discretisation& discretisation) {
    std::vector<Id> dofs;
    for (const Facet& facet : discretisation.form.loadGeometry->interface())
        for (const Id dof : discretisation.space.constraints.resolved(discretisation.space.cellDofs[facet.cells[0]]))
            if (dof < discretisation.space.unknownCount())
                dofs.push_back(dof);
    return sortedSet(std::move(dofs));
}

template <class Cycle>
std::optional<Iterate> iterateWith(const Cycle& cycle, const Vector& b, const Goal& goal, const Control& control) {
    return conjugateGradients(cycle.product(control), b, cycle.preconditioner(control), goal, control);
}

std::optional<Iterate> iterateWith(const SplitCycle& cycle, const Vector& b, const Goal& goal, const Control& control) {
    return cycle.solve(b, goal, control);
}

} // namespace

std::optional<Iteration> Iteration::of(const StencilMatrix& matrix, const Problem& problem,
                                       const Discretisation& discretisation, Diagonal diagonal,
                                       const Control& control) {
    const Space& space = discretisation.space;
    const bool isLinear = discretisation.suitsMultigrid && space.degree == 1;
    Transfers transfers = isLinear || space.constraints.groupCount() > 0
                              ? coarseningsOf(space, diagonal, control)
                              : coarseningsByHats(problem, discretisation, matrix.firsts, diagonal, control);
    if (transfers.empty())
        return std::nullopt;
    Multigrid::Unknowns unknowns{[&](Id dof) { return space.dofs[dof].at; }, CuttingHint::of(*space.mesh),
                                 dofsNearInterface(discretisation)};
    const auto with = [](const auto& cycle) {
        Iteration iteration;
        iteration.solve_ = [cycle](const Vector& b, const Goal& goal, const Control& its) {
            return iterateWith(*cycle, b, goal, its);
        };
        return cycle->isDefinite() ? std::optional(iteration) : std::nullopt;
    };
    if (isLinear)
        return with(std::make_shared<const Multigrid>(matrix, std::move(transfers), std::move(unknowns), control));
    if (space.constraints.groupCount() > 0)
        return with(std::make_shared<const SplitCycle>(matrix, space.degree, std::move(transfers), unknowns, control));
    return with(std::make_shared<const TwoLevel>(matrix, discretisation, std::move(transfers), unknowns, control));
}

std::optional<Iterate> Iteration::run(const Vector& b, double tolerance, double energy, const Control& control) const {
    constexpr int mostIterations = 500;
    return solve_(b, {tolerance, mostIterations, energy}, control);
}

} // namespace ifelab
