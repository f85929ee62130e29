#include "core/assembly/assemble.h"

#include "core/algebra/scatter.h"
#include "core/algebra/small_matrices.h"
#include "core/assembly/group_matrix.h"
#include "core/assembly/integrals.h"
#include "core/assembly/pattern.h"

namespace ifelab {
namespace {

/// The vectors that the blocks add up to, with an entry for each degree of freedom.
struct KnownParts {
    Vector load;         ///< b - A g
    Vector fixedColumns; ///< the sum of the columns of A whose degrees of freedom are fixed

    /// Adds those rows of a block that belong to this thread's share.
    void add(const Constraints& constraints, std::span<const Id> dofs, const double* entries,
             const Blocks::Share& share) {
        const Id n = countOf(dofs);
        const Eigen::Map<const Matrix> block(entries, n, n + 1);
        const bool hasFixed = constraints.isAnyFixed(dofs);
        for (Id i = 0; i < n; ++i) {
            if (!share.owns(dofs[i]))
                continue;
            load[dofs[i]] -= block(i, n);
            for (Id j = 0; j < n && hasFixed; ++j) {
                if (constraints.isFixed(dofs[j])) {
                    load[dofs[i]] -= block(i, j) * constraints.fixedValue(dofs[j]);
                    fixedColumns[dofs[i]] += block(i, j);
                }
            }
        }
    }
};

Vector furtherLoadOf(const Discretisation& discretisation) {
    const Vector& load = discretisation.equation.furtherLoad;
    return load.size() == 0 ? Vector(Vector::Zero(discretisation.space.dofCount())) : load;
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
            std::vector<Id> cells(std::min(slab, mesh.cellCount() - first));
            std::iota(cells.begin(), cells.end(), first);
            for (auto next = std::ranges::lower_bound(done, first); next != done.end() && *next < first + slab; ++next)
                cells[*next - first] = none;
            std::erase(cells, none);
            cellTerms.addLoads(cells, sums);
        });
    }
}

/// The general way to R' A R, which applies the constraints to each block by itself.
StencilMatrix matrixBlockByBlock(const WeakForm& form, const CutMesh& geometry, KnownParts& known,
                                 const Control& control) {
    const Constraints& constraints = form.space.constraints;
    const Streaks streaks(form, geometry, control);
    const Blocks blocks(form, streaks.cellsAtHeads);
    StencilMatrix matrix{{}, streaks.firsts};
    together([&] { matrix.heads = emptyHeads(blocks, constraints, streaks, control); },
             [&] { addRemainingLoads(*form.space.mesh, form.cells, streaks, known.load, control); });
    const std::vector<Blocks::Share> shares = Blocks::shares();
    std::vector<Scatter> scatters;
    scatters.reserve(shares.size());
    for (const Blocks::Share& share : shares)
        scatters.emplace_back(matrix.heads, constraints.unknownCount(),
                              [&streaks, share](Id row) { return share.owns(row) ? streaks.headedBy[row] : none; });
    blocks.sum(shares, control, [&](const Blocks::Share& share, Id block, const double* entries) {
        const std::span<const Id> dofs = blocks.dofs(block);
        known.add(constraints, dofs, entries, share);
        if (constraints.groupCount() == 0)
            return scatters[share.number].add(dofs, entries);
        const std::vector<Id> resolved = constraints.resolved(dofs);
        const Matrix r = constraints.localWeights(dofs, resolved);
        const Matrix condensed = innerProducts(r, productOf(Matrix::Map(entries, r.rows(), r.rows()), r));
        scatters[share.number].add(resolved, condensed.data());
    });
    for (Scatter& scatter : scatters)
        scatter.flush();
    return matrix;
}

/// The same for a space all of whose shape functions are dependent. See group_matrix.h.
StencilMatrix matrixGroupByGroup(const WeakForm& form, KnownParts& known, const Control& control) {
    const Constraints& constraints = form.space.constraints;
    const Blocks blocks(form);
    GroupMatrix sum(constraints);
    blocks.sum(Blocks::shares(), control, [&](const Blocks::Share& share, Id block, const double* entries) {
        const bool isShared = blocks.shared(block) != nullptr; // and so has no known part
        if (!isShared)
            known.add(constraints, blocks.dofs(block), entries, share);
        sum.add(blocks.dofs(block), entries, isShared, share);
    });
    return StencilMatrix::writtenOut(std::move(sum).condensed(control));
}

/// Returns what the terms that give constants an energy make of the function 1.
Vector massesOfOne(const Problem& problem, const WeakForm& form, const Discretisation& discretisation,
                   const Control& control) {
    const double inertia = discretisation.equation.inertia;
    Vector sums = problem.hasReaction() || inertia != 0
                      ? Vector(momentsOf(discretisation, 1, massDensityOf(problem, inertia), control))
                      : Vector(Vector::Zero(form.space.dofCount()));
    Matrix local;
    for (const std::unique_ptr<const Terms>& terms : form.terms) {
        for (Id block = 0; terms->weighsConstants() && block < terms->count(); ++block) {
            const std::span<const Id> dofs = terms->dofs(block);
            local.resize(countOf(dofs), countOf(dofs) + 1);
            terms->write(block, local.data());
            for (Id j = 0; j < countOf(dofs); ++j)
                sums(dofs) += local.col(j) * form.space.oneOf(dofs[j]);
        }
    }
    return sums;
}

} // namespace

LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const Constraints& constraints = space.constraints;
    const CutMesh& geometry = *discretisation.form.geometry;
    const WeakForm form(problem, discretisation, Reach::Everywhere, control);
    KnownParts known{furtherLoadOf(discretisation), Vector::Zero(space.dofCount())};
    const bool isAllDependent =
        std::ranges::all_of(space.cellDofs.items, [&](Id dof) { return constraints.isDependent(dof); });
    LinearSystem system;
    system.matrix = isAllDependent && discretisation.form.isSymmetric() && control.fastPaths
                        ? matrixGroupByGroup(form, known, control)
                        : matrixBlockByBlock(form, geometry, known, control);
    system.rightHandSide = constraints.condensed(std::move(known.load));
    if (problem.stiffSide(geometry))
        system.wallCoupling =
            constraints.condensed(known.fixedColumns - massesOfOne(problem, form, discretisation, control));
    return system;
}

Vector assembleLoad(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Constraints& constraints = discretisation.space.constraints;
    const WeakForm form(problem, discretisation, Reach::Everywhere, control);
    const Blocks blocks(form);
    Vector load = furtherLoadOf(discretisation);
    blocks.forResiduals(constraints.expanded(Vector::Zero(constraints.unknownCount())), control,
                        [&](Id block, const Vector& residual) { load(blocks.dofs(block)) -= residual; });
    return constraints.condensed(std::move(load));
}

} // namespace ifelab
