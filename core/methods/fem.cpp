// Standard continuous Lagrange elements on the unfitted mesh, with beta and f integrated on the true curved pieces.
// A polynomial cannot bend at the interface, so whatever the degree, the orders are 1 in L2 and 1/2 in H1.
// The cells that a void cuts are treated as in cutfem.

#include "core/methods/ghost_penalty.h"
#include "core/methods/rows.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

Discretisation buildStandard(const Setup& setup, const Control& control) {
    Discretisation result;
    result.space = numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), Sharing::Everywhere, control);
    result.form.geometry = result.form.loadGeometry = setup.geometry;
    result.suitsMultigrid = true;
    std::vector<Id> besideVoids = setup.geometry->cutCells();
    std::erase_if(besideVoids, [&](Id cell) {
        return std::ranges::none_of(setup.geometry->cut(cell).sides,
                                    [&](Side side) { return setup.problem->partition->isVoid(side); });
    });
    stabiliseByGhosts(result, setup, besideVoids, usualGhostPenalty, usualPenaltyWithGhosts, control);
    return result;
}

} // namespace

Method femMethod() {
    return {.name = "fem",
            .title = "Standard elements",
            .family = families::standard,
            .idea =
                "Ordinary Lagrange elements that ignore the interface. They cannot bend inside a cell, so the error "
                "gathers along the interface and falls slowly.",
            .definition =
                "One polynomial of degree $p$ over the whole cell, which is 1 at its own node and 0 at the others.",
            .form = plainForm,
            .orders = "1 in $L^2$ and $\\frac{1}{2}$ in $H^1$, whatever the degree",
            .citation = "",
            .highestDegree = 6,
            .highestDegree3d = 3,
            .takesBisectedTetrahedra = true,
            .takesValueJump = false,
            .takesRegions = true,
            .options = {},
            .build = buildStandard};
}

} // namespace ifelab
