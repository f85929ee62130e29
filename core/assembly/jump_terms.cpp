#include "core/assembly/jump_terms.h"

#include "core/algebra/dense.h"
#include "core/assembly/coupling.h"

namespace ifelab {
namespace {

bool isTouched(const CutMesh& geometry, Id cell, int face) {
    if (geometry.levelSet().signAtAll(geometry.mesh().face(cell, face).points()) == 0)
        return true;
    return geometry.shape() == CutMesh::Shape::Curved && geometry.facets(cell, face, 1).size() > 1;
}

std::vector<Coupling> couplingsOf(const Problem& problem, const Discretisation& discretisation, Reach reach,
                                  const Control& control) {
    const Space& space = discretisation.space;
    const Form& form = discretisation.form;
    const Mesh& mesh = *space.mesh;
    const bool all = form.faces == Form::Faces::All;
    const auto hasFixed = [&](Id cell) { return space.constraints.isAnyFixed(space.cellDofs[cell]); };
    const auto isInReach = [&](Id cell, Id other) {
        return reach == Reach::Everywhere || other == none || hasFixed(cell) || hasFixed(other);
    };
    std::vector<Coupling> couplings;
    const auto addFaces = [&](Id cell) {
        control.checkAt(cell);
        for (int face = 0; face < mesh.faceCount(cell) && !form.geometry->isVoid(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            const bool skipped =
                other == none ? !problem.isDirichlet(mesh.wallOf(cell, face))
                              : (other < cell && (all || form.geometry->isCut(other))) || form.geometry->isVoid(other);
            if (!skipped && isInReach(cell, other) &&
                (form.faces != Form::Faces::Touched || isTouched(*form.geometry, cell, face)))
                couplings.push_back({{cell, other}, face, nullptr});
        }
    };
    if (all && reach == Reach::Everywhere) {
        couplings.reserve(mesh.cells().items.size());
        for (Id cell = 0; cell < mesh.cellCount(); ++cell)
            addFaces(cell);
    } else if (form.faces != Form::Faces::None) {
        std::ranges::for_each(all ? mesh.boundaryCells() : form.geometry->cutCells(), addFaces);
    }
    if (form.interfaceTerms || discretisation.equation.hasFluxJump)
        for (const Facet& facet : form.fluxJumpInterface())
            if (isInReach(facet.cells[0], facet.cells[1]))
                couplings.push_back({facet.cells, -1, &facet});
    for (const Facet& facet : form.geometry->surfaces())
        if (isCoupledSurface(problem, surfaceNumberOf(facet.sides[1])))
            couplings.push_back({facet.cells, -1, &facet});
    return couplings;
}

/// The degrees of freedom of each coupling's cells, in ascending order.
Lists jointDofsOf(const Space& space, const std::vector<Coupling>& couplings, const Control& control) {
    Lists lists;
    lists.items.reserve(couplings.size() * 2 * space.reference().size());
    std::vector<Id> both;
    for (const Coupling& coupling : couplings) {
        const auto [own, other] = coupling.cells;
        both.clear();
        for (const Id cell : {own, other == none ? own : other})
            both.insert(both.end(), space.cellDofs[cell].begin(), space.cellDofs[cell].end());
        if (std::ranges::adjacent_find(both, std::greater_equal()) != both.end())
            sortUnique(both);
        lists.add(both);
        control.checkAt(lists.count());
    }
    return lists;
}

/// On a structured mesh, all like faces between plain cells of one uniform material have the same block. Returns a
/// number for that kind of face, or `none`. Without this fast path, patch-dg takes 1.7 times as long in 2D, and 1.4
/// times in 3D.
Id kindOf(const Coupling& coupling, const Problem& problem, const CutMesh& geometry, const CellTerms& cellTerms) {
    const auto [own, other] = coupling.cells;
    if (coupling.interface != nullptr || other == none || !cellTerms.isPlain(own) || !cellTerms.isPlain(other))
        return none;
    const Side side = geometry.sideOf(own);
    const bool isUniform = side == geometry.sideOf(other) && problem.materials[side].conductivity().constant();
    return isUniform ? 4 * (side * geometry.mesh().period() + own % geometry.mesh().period()) + coupling.face : none;
}

/// Finds each cell's functions that are orthonormal in the energy, and points the couplings to them. Constants have no
/// energy, so one shape function is left out for each constant of the cell.
std::unordered_map<Id, Matrix> findOrthonormalFunctions(const Discretisation& discretisation,
                                                        std::vector<Coupling>& couplings, CellTerms& cellTerms,
                                                        const Control& control) {
    const Space& space = discretisation.space;
    std::unordered_map<Id, Matrix> orthonormal;
    std::vector<Id> cells;
    const Form& form = discretisation.form;
    for (Coupling& coupling : couplings) {
        const bool needsTraces = form.penalty != Form::Penalty::Given
                                     ? coupling.interface == nullptr || form.interfaceTerms
                                     : space.isFree(coupling.cells[0]) || space.isFree(coupling.cells[1]);
        for (int k = 0; k < 2 && coupling.cells[k] != none && needsTraces; ++k) {
            if (space.isFree(coupling.cells[k]))
                continue;
            const auto [place, isNew] = orthonormal.try_emplace(coupling.cells[k]);
            coupling.orthonormal[k] = &place->second;
            if (isNew)
                cells.push_back(coupling.cells[k]);
        }
    }
    cellTerms.keepStiffness(cells, control);
    forEach(countOf(cells), 8, control, [&](Id k) {
        const Matrix stiffness = cellTerms.stiffness(cells[k]);
        const int constants = space.isStandard(cells[k]) ? 1 : space.element(cells[k]).constants;
        const Eigen::Index rank = stiffness.rows() - constants;
        std::optional<Matrix> factor =
            forgivingInverseCholeskyFactor(stiffness.block(constants, constants, rank, rank));
        if (!factor)
            throw degenerateFunctions({space.mesh->centroid(cells[k]), space.mesh->dimension()});
        orthonormal.at(cells[k]) = std::move(*factor);
    });
    return orthonormal;
}

} // namespace

Blocks jumpTermsOf(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms, Reach reach,
                   const Control& control) {
    const Space& space = discretisation.space;
    const Form& form = discretisation.form;
    std::vector<Coupling> couplings = couplingsOf(problem, discretisation, reach, control);
    std::unordered_map<Id, Matrix> orthonormal;
    if (form.penalty != Form::Penalty::Given || form.traceFactor > 0)
        orthonormal = findOrthonormalFunctions(discretisation, couplings, cellTerms, control);
    const bool mayRepeat = control.fastPaths && form.penalty == Form::Penalty::Given && space.mesh->period() > 0 &&
                           space.constraints.fixedDofs().empty();

    Blocks blocks{.jointDofs = jointDofsOf(space, couplings, control)};
    blocks.all.reserve(couplings.size() + (form.faces == Form::Faces::All ? space.mesh->cellCount() : 0));
    std::vector<Id> models(4 * problem.materials.size() * space.mesh->period(), none); // the first block of each kind
    std::vector<Id> distinct;
    std::vector<std::pair<Id, Id>> repeats; // couplings with their models
    for (Id k = 0; k < countOf(couplings); ++k) {
        const Coupling& coupling = couplings[k];
        const Id kind = mayRepeat ? kindOf(coupling, problem, *form.geometry, cellTerms) : none;
        if (kind != none && models[kind] != none) {
            repeats.emplace_back(k, models[kind]);
            continue;
        }
        if (kind != none)
            models[kind] = countOf(distinct);
        distinct.push_back(k);
        const int wall = coupling.cells[1] != none       ? none
                         : coupling.interface != nullptr ? surfaceNumberOf(coupling.interface->sides[1])
                                                         : space.mesh->wallOf(coupling.cells[0], coupling.face);
        blocks.all.push_back({blocks.jointDofs[k], wall, isSurface(wall), kind != none});
    }
    blocks.makeRoomFrom(0);
    forEach(countOf(distinct), 4, control,
            [&](Id k) { writeCouplingTerm(problem, space, form, couplings[distinct[k]], blocks.all[k]); });
    for (const auto& [k, model] : repeats)
        blocks.all.push_back({blocks.jointDofs[k], none, false, true, blocks.all[model].entries});
    return blocks;
}

} // namespace ifelab
