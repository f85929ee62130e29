#include "core/assembly/assemble.h"

#include "core/algebra/small_matrices.h"
#include "core/assembly/block_sum.h"
#include "core/assembly/group_matrix.h"
#include "core/assembly/integrals.h"

namespace ifelab {
namespace {

/// Returns b - A g, as far as the blocks have it.
Vector loadOf(const Blocks& blocks, const Discretisation& discretisation, const Control& control) {
    const Constraints& constraints = discretisation.space.constraints;
    const Vector& further = discretisation.equation.furtherLoad;
    Vector load = further.size() == 0 ? Vector::Zero(constraints.dofCount()) : further;
    const auto given = [&](Id dof) { return constraints.isFixed(dof) ? constraints.fixedValue(dof) : 0; };
    for (Id k = 0; const Block& block : blocks.all) {
        control.checkAt(k++);
        if (!block.isShared)
            block.multiply(given, 1, [&](Id dof, double term) { load[dof] -= term; });
    }
    return load;
}

/// Adds the loads of the cells whose matrices the streaks make needless. Slabs of the grid that are two apart share no
/// unknown, so the even ones are done in parallel, and then the odd ones.
void addRemainingLoads(const Mesh& mesh, const CellTerms& cellTerms, const Streaks& streaks, Vector& sums,
                       const Control& control) {
    const std::vector<Id>& done = streaks.cellsAtHeads;
    if (countOf(done) == mesh.cellCount())
        return;
    const Id layer = mesh.cellCount() / mesh.grid().counts[mesh.dimension() - 1];
    const Id slab = layer * runCount(512, layer);
    for (const Id parity : {0, 1}) {
        forEach((runCount(mesh.cellCount(), slab) + 1 - parity) / 2, 1, control, [&](Id pair) {
            const Id first = (2 * pair + parity) * slab;
            std::vector<Id> cells = consecutive(first, std::min(slab, mesh.cellCount() - first));
            for (auto next = std::ranges::lower_bound(done, first); next != done.end() && *next < first + slab; ++next)
                cells[*next - first] = none;
            std::erase(cells, none);
            cellTerms.addLoads(cells, sums);
        });
    }
}

/// See LinearSystem.
Vector wallCouplingOf(const Problem& problem, const Blocks& blocks, const Discretisation& discretisation,
                      const Control& control) {
    const Space& space = discretisation.space;
    Vector sums = Vector::Zero(space.dofCount());
    if (const double inertia = discretisation.equation.inertia; problem.hasReaction() || inertia != 0)
        sums -= momentsOf(discretisation, 1, massDensityOf(problem, inertia), control);
    for (const Block& block : blocks.all)
        block.multiply(
            [&](Id dof) {
                return (space.constraints.isFixed(dof) ? 1 : 0) - (block.weighsConstants ? space.oneOf(dof) : 0);
            },
            0, [&](Id dof, double term) { sums[dof] += term; });
    return space.constraints.condensed(std::move(sums));
}

/// Replaces each block B by R' B R, on the unknowns that its degrees of freedom depend on.
Blocks condensedOneByOne(const Blocks& blocks, const Constraints& constraints, const Control& control) {
    Blocks condensed;
    for (const Block& block : blocks.all)
        condensed.jointDofs.add(constraints.resolved(block.dofs));
    for (Id k = 0; k < countOf(blocks.all); ++k)
        condensed.all.push_back({condensed.jointDofs[k]});
    condensed.makeRoomFrom(0);
    forEach(countOf(blocks.all), 16, control, [&](Id k) {
        const Matrix r = constraints.localWeights(blocks.all[k].dofs, condensed.all[k].dofs);
        condensed.all[k].matrix().leftCols(r.cols()) =
            innerProducts(r, productOf(blocks.all[k].matrix().leftCols(r.rows()), r));
    });
    return condensed;
}

} // namespace

LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const Constraints& constraints = space.constraints;
    const CutMesh& geometry = *discretisation.form.geometry;
    WeakForm form(problem, discretisation, Reach::Everywhere, control);
    const Streaks streaks(form, geometry, control);
    control.report("Assembling", 0.4);
    form.addCells(streaks.cellsAtHeads, control);
    control.report("Assembling", 0.5);
    LinearSystem system;
    const auto sumVectors = [&] {
        Vector load = loadOf(form.blocks, discretisation, control);
        addRemainingLoads(*space.mesh, form.cells, streaks, load, control);
        system.rightHandSide = constraints.condensed(std::move(load));
        if (problem.stiffSide(geometry))
            system.wallCoupling = wallCouplingOf(problem, form.blocks, discretisation, control);
    };
    if (constraints.groupCount() == 0) {
        together([&] { system.matrix = sumOfBlocks(form.blocks.all, streaks, control); }, sumVectors);
        return system;
    }
    sumVectors();
    const bool isAllDependent =
        std::ranges::all_of(space.cellDofs.items, [&](Id dof) { return constraints.isDependent(dof); });
    system.matrix = isAllDependent && discretisation.form.isSymmetric() && control.fastPaths
                        ? StencilMatrix::writtenOut(condensedByGroups(std::move(form.blocks), constraints, control))
                        : sumOfBlocks(condensedOneByOne(form.blocks, constraints, control).all, streaks, control);
    return system;
}

Vector assembleLoad(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    WeakForm form(problem, discretisation, Reach::Everywhere, control);
    form.addCells(consecutive(0, discretisation.space.mesh->cellCount()), control);
    return discretisation.space.constraints.condensed(loadOf(form.blocks, discretisation, control));
}

} // namespace ifelab
