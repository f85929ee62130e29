#include "core/solvers/hierarchy.h"

#include "core/algebra/split_cycle.h"
#include "core/solvers/coarsening.h"
#include "core/solvers/vertex_patches.h"

namespace ifelab {
namespace {

std::vector<Id> unknownsAtInterface(const Discretisation& discretisation, Id count) {
    AscendingSet unknowns(count);
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    for (const std::vector<Facet>* facets : {&geometry.interface(), &geometry.surfaces()})
        for (const Facet& facet : *facets)
            for (const Id dof :
                 discretisation.space.constraints.resolved(discretisation.space.cellDofs[facet.cells[0]]))
                if (dof < count)
                    unknowns.insert(dof);
    return unknowns.drained();
}

} // namespace

std::unique_ptr<Iteration> multigridFor(const StencilMatrix& matrix, const Discretisation& discretisation,
                                        const SystemFacts& facts, const Control& control) {
    constexpr Id smallEnoughToFactorise = 400;
    const Space& space = discretisation.space;
    const bool isLinear = discretisation.suitsMultigrid && space.degree == 1;
    const bool isReconstructed = space.constraints.groupCount() > 0;
    Transfers transfers = isLinear || isReconstructed
                              ? transfersToCoarserMeshes(space, control)
                              : transfersThroughOwnMesh(discretisation, matrix.firsts, facts, control);
    if (transfers.empty())
        return nullptr;
    std::vector<std::function<Point(Id)>> places{[&](Id dof) { return space.dofs[dof].at; }};
    std::vector<std::vector<Id>> atInterface{unknownsAtInterface(discretisation, matrix.rows())};
    const bool hasVoids = discretisation.form.geometry->partition().hasVoids();
    for (const std::unique_ptr<Transfer>& transfer : transfers) {
        transfer->mayHaveDependentColumns = hasVoids;
        places.emplace_back([own = transfer.get()](Id node) { return own->placeOf(node); });
        atInterface.push_back(transfer->parentsOfAll(atInterface.back()));
        if (transfer->coarseSize() <= smallEnoughToFactorise)
            break;
    }
    transfers.resize(places.size() - 1);
    DissectionHint hint = dissectionHintOf(*space.mesh);
    hint.isEven = false;
    const auto smootherOf = [&](Id depth, const StencilMatrix& own) -> std::unique_ptr<Smoother> {
        if (depth == 0 && !isLinear)
            return isReconstructed ? nullptr : vertexPatchSmoother(own, discretisation, control);
        AscendingSet chosen(own.rows()); // the unknowns at the interface and their neighbours, or all on the last level
        for (const SparseMatrix rows = own.chosenRows(atInterface[depth]); const Id row : rows.pattern.items)
            chosen.insert(row);
        for (Id row = 0; row < own.rows() && depth + 1 == countOf(places); ++row)
            chosen.insert(row);
        std::vector<Id> band = chosen.drained();
        return band.empty() ? nullptr : exactSolveOn(std::move(band), own, places[depth], hint, control);
    };
    // The rows of a wide reconstruction far outweigh their diagonals, so whole steps overshoot. In 3D, shorter steps
    // save a seventh of the iterations.
    const double damping = space.degree > 1 ? 0.75 : 1;
    std::unique_ptr<Iteration> multigrid =
        isReconstructed && !hasVoids && control.fastPaths
            ? splitCycle(matrix, std::move(transfers), smootherOf, damping, control)
            : std::make_unique<Multigrid>(matrix, std::move(transfers), smootherOf, control);
    return multigrid->isDefinite() ? std::move(multigrid) : nullptr;
}

DissectionHint dissectionHintOf(const Mesh& mesh) {
    const Grid& grid = mesh.grid();
    return {grid.box.min, grid.spacing(),
            Point(grid.counts[0], grid.counts[1], grid.dimension == 3 ? grid.counts[2] : 0),
            std::min(1.0, mesh.smallestSize() / grid.h()), !mesh.isGraded()};
}

} // namespace ifelab
