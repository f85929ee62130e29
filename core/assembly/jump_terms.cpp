#include "core/assembly/jump_terms.h"

#include "core/base/dense.h"

namespace ifelab {

JumpTerms::JumpTerms(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms,
                     const Control& control)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form) {
    listFaces();
    if (form_.interfaceTerms || form_.hasFluxJump)
        for (const Facet& facet : (form_.fluxJumpOnChords ? form_.geometry : form_.loadGeometry)->interface())
            couplings_.push_back({facet.cells, -1, &facet});
    std::vector<Id> both;
    for (const Coupling& coupling : couplings_) {
        both.clear();
        for (const Id cell : coupling.cells)
            if (cell != none)
                both.insert(both.end(), space_.cellDofs[cell].begin(), space_.cellDofs[cell].end());
        std::sort(both.begin(), both.end());
        dofs_.add({both.begin(), std::unique(both.begin(), both.end())});
        if (dofs_.count() % 4096 == 0)
            control.check();
    }
    if (form_.penalty != Form::Penalty::Given)
        whitenCells(cellTerms, control);
}

bool JumpTerms::isTouched(Id cell, int face) const {
    const Simplex simplex = space_.mesh->face(cell, face);
    const LevelSet& curved = form_.geometry->levelSet();
    const int sign = curved.at(simplex.corners[0]).sign;
    const auto agrees = [&](const Point& corner) { return curved.at(corner).sign == sign; };
    if (sign == 0 || !std::all_of(simplex.points().begin(), simplex.points().end(), agrees))
        return true;
    return form_.geometry->shape() == CutMesh::Shape::Curved && form_.geometry->facets(cell, face, 1).size() > 1;
}

void JumpTerms::listFaces() {
    const Mesh& mesh = *space_.mesh;
    const bool all = form_.faces == Form::Faces::All;
    const auto listed = [&](Id cell) { return all || form_.geometry->isCut(cell); };
    const Id cells = form_.faces == Form::Faces::None ? 0
                     : all                            ? mesh.cellCount()
                                                      : countOf(form_.geometry->cutCells());
    for (Id k = 0; k < cells; ++k) {
        const Id cell = all ? k : form_.geometry->cutCells()[k];
        for (int face = 0; face < mesh.faceCount(cell); ++face) {
            const Id other = mesh.neighbour(cell, face);
            const bool seenFromOther = other != none && other < cell && listed(other);
            if (!seenFromOther && (form_.faces != Form::Faces::Touched || isTouched(cell, face)))
                couplings_.push_back({{cell, other}, face, nullptr});
        }
    }
}

/// Every cell's first shape function has a part in the constant, so the others span a complement of it.
void JumpTerms::whitenCells(CellTerms& cellTerms, const Control& control) {
    std::vector<Id> cells;
    whitening_.reserve(2 * couplings_.size());
    for (Coupling& coupling : couplings_) {
        for (int k = 0; k < 2 && coupling.cells[k] != none && (coupling.interface == nullptr || form_.interfaceTerms);
             ++k) {
            const auto [place, isNew] = whitening_.try_emplace(coupling.cells[k]);
            coupling.whitening[k] = &place->second;
            if (isNew)
                cells.push_back(coupling.cells[k]);
        }
    }
    cellTerms.keepStiffness(cells, control);
    forEach(countOf(cells), 8, control, [&](Id k) {
        const Matrix stiffness = cellTerms.stiffness(cells[k]);
        const Eigen::Index rank = stiffness.rows() - 1;
        Matrix energy = stiffness.block(1, 1, rank, rank);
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
        whitening_.at(cells[k]) = std::move(*factor);
    });
}

void JumpTerms::write(Id coupling, double* out) const {
    writeCouplingTerm(problem_, space_, form_, couplings_[coupling], dofs_[coupling], out);
}

} // namespace ifelab
