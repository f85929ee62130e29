#include "core/assembly/jump_terms.h"

#include "core/algebra/dense.h"

#include <map>

namespace ifelab {
JumpTerms::JumpTerms(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms, Reach reach,
                     const Control& control)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form), reach_(reach) {
    listFaces();
    if (form_.interfaceTerms || discretisation.equation.hasFluxJump)
        for (const Facet& facet : form_.fluxJumpInterface())
            if (isInReach(facet.cells))
                couplings_.push_back({facet.cells, -1, &facet});
    std::vector<Id> both;
    for (const Coupling& coupling : couplings_) {
        const auto [own, other] = coupling.cells;
        both.clear();
        for (const Id cell : {own, other == none ? own : other})
            both.insert(both.end(), space_.cellDofs[cell].begin(), space_.cellDofs[cell].end());
        if (std::ranges::adjacent_find(both, std::greater_equal()) != both.end())
            sortUnique(both);
        dofs_.add(both);
        control.checkAt(dofs_.count());
    }
    if (form_.penalty != Form::Penalty::Given)
        findOrthonormalFunctions(cellTerms, control);
    else if (control.fastPaths && form_.faces == Form::Faces::All && space_.mesh->period() > 0)
        shareRepeatedBlocks(cellTerms, control);
}

/// On a structured mesh, all like faces between plain cells of one uniform material have the same block. Without
/// this fast path, patch-dg takes 1.7 times as long in 2D, and 1.4 times in 3D.
void JumpTerms::shareRepeatedBlocks(const CellTerms& cellTerms, const Control& control) {
    std::map<std::array<Id, 3>, Id> places;
    std::vector<Id> models;
    repeatedAt_.assign(couplings_.size(), none);
    for (Id k = 0; k < count(); ++k) {
        control.checkAt(k);
        const auto [own, other] = couplings_[k].cells;
        if (couplings_[k].interface != nullptr || other == none)
            continue;
        if (!cellTerms.isPlain(own) || !cellTerms.isPlain(other))
            continue;
        const Side side = form_.geometry->sideOf(own);
        if (side != form_.geometry->sideOf(other) || !problem_.materials[side].conductivity().constant())
            continue;
        const std::array<Id, 3> kind{own % space_.mesh->period(), couplings_[k].face, side};
        const auto [place, isNew] = places.try_emplace(kind, countOf(models));
        if (isNew)
            models.push_back(k);
        repeatedAt_[k] = place->second;
    }
    repeated_.resize(models.size());
    forEach(countOf(models), 4, control, [&](Id k) {
        repeated_[k].resize(countOf(dofs_[models[k]]), countOf(dofs_[models[k]]) + 1);
        write(models[k], repeated_[k].data());
    });
}

bool JumpTerms::isTouched(Id cell, int face) const {
    if (form_.geometry->levelSet().signAtAll(space_.mesh->face(cell, face).points()) == 0)
        return true;
    return form_.geometry->shape() == CutMesh::Shape::Curved && form_.geometry->facets(cell, face, 1).size() > 1;
}

bool JumpTerms::isInReach(const std::array<Id, 2>& cells) const {
    const auto hasFixed = [&](Id cell) { return space_.constraints.isAnyFixed(space_.cellDofs[cell]); };
    return reach_ == Reach::Everywhere || cells[1] == none || hasFixed(cells[0]) || hasFixed(cells[1]);
}

void JumpTerms::listFaces() {
    const Mesh& mesh = *space_.mesh;
    const bool all = form_.faces == Form::Faces::All;
    const auto listed = [&](Id cell) { return all || form_.geometry->isCut(cell); };
    const auto addFaces = [&](Id cell) {
        for (int face = 0; face < mesh.faceCount(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            const bool skipped =
                other == none ? !problem_.isDirichlet(mesh.wallOf(cell, face)) : other < cell && listed(other);
            if (!skipped && isInReach({cell, other}) && (form_.faces != Form::Faces::Touched || isTouched(cell, face)))
                couplings_.push_back({{cell, other}, face, nullptr});
        }
    };
    if (all && reach_ == Reach::Everywhere)
        for (Id cell = 0; cell < mesh.cellCount(); ++cell)
            addFaces(cell);
    else if (form_.faces != Form::Faces::None)
        std::ranges::for_each(all ? mesh.boundaryCells() : form_.geometry->cutCells(), addFaces);
}

/// Constants have no energy, so the first shape functions, which have a part in them, are left out.
void JumpTerms::findOrthonormalFunctions(CellTerms& cellTerms, const Control& control) {
    std::vector<Id> cells;
    orthonormal_.reserve(2 * couplings_.size());
    for (Coupling& coupling : couplings_) {
        for (int k = 0; k < 2 && coupling.cells[k] != none && (coupling.interface == nullptr || form_.interfaceTerms);
             ++k) {
            const auto [place, isNew] = orthonormal_.try_emplace(coupling.cells[k]);
            coupling.orthonormal[k] = &place->second;
            if (isNew)
                cells.push_back(coupling.cells[k]);
        }
    }
    cellTerms.keepStiffness(cells, control);
    forEach(countOf(cells), 8, control, [&](Id k) {
        const Matrix stiffness = cellTerms.stiffness(cells[k]);
        const int constants = space_.isStandard(cells[k]) ? 1 : space_.element(cells[k]).constants;
        const Eigen::Index rank = stiffness.rows() - constants;
        Matrix energy = stiffness.block(constants, constants, rank, rank);
        std::optional<Matrix> factor = inverseCholeskyFactor(energy);
        for (int digits = 14; !factor && digits > 0; digits -= 2) { // rounding can cost the least energies their sign
            energy.diagonal() *= 1 + std::pow(10.0, -digits);
            factor = inverseCholeskyFactor(energy);
        }
        if (!factor || !factor->allFinite())
            throw unsolvable("method.name", "the shape functions near " +
                                                placeText(space_.mesh->centroid(cells[k]), problem_.dimension) +
                                                " are degenerate. Choose a finer mesh or a lower contrast.")
                .at({space_.mesh->centroid(cells[k]), problem_.dimension})
                .offering({{Remedy::FinerMesh}});
        orthonormal_.at(cells[k]) = std::move(*factor);
    });
}

const Matrix* JumpTerms::shared(Id coupling) const {
    return repeatedAt_.empty() || repeatedAt_[coupling] == none ? nullptr : &repeated_[repeatedAt_[coupling]];
}

void JumpTerms::write(Id coupling, double* out) const {
    const std::span<const Id> own = dofs_[coupling];
    writeCouplingTerm(problem_, space_, form_, couplings_[coupling], own, {out, countOf(own), countOf(own) + 1});
}

int JumpTerms::wallOf(Id coupling) const {
    const Coupling& own = couplings_[coupling];
    return own.cells[1] == none ? space_.mesh->wallOf(own.cells[0], own.face) : none;
}

} // namespace ifelab
