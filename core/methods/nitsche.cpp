#include "core/methods/nitsche.h"

#include "core/space/numbering.h"

namespace ifelab {

Discretisation joinedByNitsche(const Setup& setup, const std::function<Element(Id cell)>& elementOn,
                               const Control& control) {
    Discretisation result;
    const std::vector<Id>& cells = setup.geometry->cutCells();
    std::vector<Element> elements(cells.size());
    forEach(countOf(cells), 2, control, [&](Id k) { elements[k] = elementOn(cells[k]); });
    AddedCounts added;
    for (std::size_t k = 0; k < cells.size(); ++k)
        if (const int count = static_cast<int>(elements[k].coefficients[Minus].cols()) - 1 - setup.lagrange().size();
            count > 0)
            added[cells[k]] = count;
    Space& space = result.space =
        numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), Sharing::AmongUncutCells, control, added);
    space.reserveElements(cells);
    for (std::size_t k = 0; k < cells.size(); ++k)
        space.element(cells[k]) = std::move(elements[k]);
    space.one = Vector::Ones(countOf(space.dofs));
    for (const Id cell : cells) {
        space.one(space.cellDofs[cell]).setZero();
        space.one[space.cellDofs[cell].front()] = 1 / space.element(cell).coefficients[Minus](0, 0);
    }

    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.geometry;
    form.faces = Form::Faces::OfCutCells;
    form.interfaceTerms = true;
    form.symmetry = setup.settings.symmetry();
    form.factor = setup.settings.number("penalty");
    form.stabilisingKey = "method.penalty";
    form.weightedAverages = setup.settings.is("recipe", "robust");
    form.penalty = setup.settings.is("recipe", "robust") ? Form::Penalty::Trace : Form::Penalty::Given;
    form.given = [setup, factor = form.factor](const Facet& facet, double length, std::array<double, 2> betas) {
        if (!facet.onInterface())
            betas = interfaceBetas(*setup.problem, *setup.geometry, facet.cells[0]);
        const auto [smaller, larger] = std::minmax(betas[0], betas[1]);
        return factor * larger * larger / smaller / length;
    };
    return result;
}

} // namespace ifelab
