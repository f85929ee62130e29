#include "core/methods/nitsche.h"

#include "core/methods/free_pieces.h"
#include "core/methods/gaps.h"
#include "core/space/numbering.h"

namespace ifelab {

namespace {

/// Returns null for a cell whose pieces are free.
std::shared_ptr<const LevelSet> sheetIn(const Setup& setup, Id cell) {
    return onlySheetAround(setup, cell, enlarged(setup.mesh().part(cell), setup.settings.number("lambda")));
}

Space spaceWith(const Setup& setup, const ImmersedElements& immersed, const Control& control) {
    const std::vector<Id>& cells = setup.geometry->cutCells();
    std::vector<std::optional<Element>> elements(cells.size());
    forEach(countOf(cells), 2, control, [&](Id k) {
        if (const std::shared_ptr<const LevelSet> sheet = sheetIn(setup, cells[k]))
            elements[k] = immersed.element(cells[k], *sheet);
    });
    std::vector<Id> freeCells;
    for (std::size_t k = 0; k < cells.size(); ++k)
        if (!elements[k])
            freeCells.push_back(cells[k]);
    const FreePieces free(setup, std::move(freeCells), control);
    OwnCounts counts;
    for (std::size_t k = 0; k < cells.size(); ++k)
        if (const int count =
                elements[k] ? static_cast<int>(elements[k]->coefficients[0].cols()) - 1 : free.ownCount(cells[k]);
            count != setup.lagrange().size())
            counts[cells[k]] = count;
    Space space =
        numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), Sharing::AmongUncutCells, control, counts);
    space.reserveElements(cells);
    space.one = Vector::Ones(countOf(space.dofs));
    for (std::size_t k = 0; k < cells.size(); ++k) {
        space.one(space.cellDofs[cells[k]]).setZero();
        if (!elements[k])
            continue;
        space.one[space.cellDofs[cells[k]].front()] = 1 / elements[k]->coefficients[0](0, 0);
        space.element(cells[k]) = std::move(*elements[k]);
    }
    free.complete(space, control);
    return space;
}

} // namespace

Discretisation joinedByNitsche(const Setup& setup, const ImmersedElements& immersed, const Control& control) {
    Discretisation result;
    result.space = spaceWith(setup, immersed, control);
    result.explain = [setup, explain = immersed.explanation](const Space& space,
                                                             Id cell) -> std::optional<Construction> {
        if (!setup.geometry->isCut(cell))
            return std::nullopt;
        return space.isFree(cell) ? explainFreePieces(setup, space, cell) : explain(cell, *sheetIn(setup, cell));
    };
    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.geometry;
    form.faces = Form::Faces::OfCutCells;
    form.interfaceTerms = true;
    form.symmetry = setup.settings.symmetry();
    form.factor = setup.settings.number("penalty");
    form.traceFactor = setup.settings.is("recipe", "robust") ? form.factor : usualTraceFactor;
    form.stabilisingKey = "method.penalty";
    form.weightedAverages = setup.settings.is("recipe", "robust");
    form.penalty = setup.settings.is("recipe", "robust") ? Form::Penalty::Trace : Form::Penalty::Given;
    form.given = [setup, factor = form.factor](const Facet& facet, double length, std::array<double, 2> betas) {
        if (!facet.onInterface() && setup.geometry->isCut(facet.cells[0]))
            betas = interfaceBetas(*setup.problem, *setup.geometry, facet.cells[0]);
        const auto [smaller, larger] = std::minmax(betas[0], betas[1]);
        return factor * larger * larger / smaller / length;
    };
    return result;
}

} // namespace ifelab
