#include "core/methods/crouzeix_raviart.h"

#include "core/methods/chords.h"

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
