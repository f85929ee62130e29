// The nonconforming immersed element (Kwak and Wee, arXiv:0911.4772).
//
// A shape function is linear on each side of the chord, continuous across it together with its flux, and has the mean
// 1 on one edge and 0 on the others. That determines it on any triangle, obtuse ones too. Dirichlet values are means as
// well. The orders are 2 in L2 and 1 in H1.
//
// The paper has no terms on the cut edges. Without them the method fails the patch test, so we add ppife-free's.

#include "core/methods/chords.h"
#include "core/methods/rows.h"

namespace ifelab {
namespace {

Discretisation buildCrouzeixRaviart(const Setup& setup, const Control& control) {
    static const ReferenceElement element(CellShape::Simplex, 1, Monomials::of(2, 1), Matrix::Identity(3, 3),
                                          {{1, 1, 0, 0}, {0, 1, 1, 0}, {1, 0, 1, 0}},
                                          ReferenceElement::Unknown::FaceMean);
    return bentWithLiftings(setup, element, control);
}

} // namespace

Method crouzeixRaviartMethod() {
    return {.name = "crouzeix-raviart",
            .title = "Crouzeix-Raviart IFE",
            .family = families::linearImmersed,
            .idea = "The unknowns are the means over the edges, so neighbours agree only on average. In a cut cell the "
                    "linear shape functions bend along a chord, and exist on any triangle.",
            .definition = "Linear on each side of the chord, with the mean 1 on its own edge and 0 on the others. On "
                          "the chord, $[v] = 0$ and $[\\beta \\partial_n v] = 0$.",
            .form = formWithFluxes("the cut edges", liftingTerm),
            .orders = linearOrders,
            .citation = "D. Y. Kwak and K. T. Wee, arXiv:0911.4772",
            .layout = Method::Layout::OnePerFace,
            .options = {liftingOption(), chordsOption()},
            .build = buildCrouzeixRaviart};
}

} // namespace ifelab
