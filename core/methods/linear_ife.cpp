// The linear immersed element, and three forms on it.
//
// In a cut cell the interface is replaced by a chord, or in 3D a plane. A shape function is linear on each side of it,
// is continuous across it together with its flux, and is 1 at one vertex and 0 at the others. Jump data go into a known
// function of the same kind that vanishes at the vertices. The stiffness uses the flat pieces, and the load the true
// ones.
//
// - ife (Li, Lin, Lin and Rogers, 2004) is plain Galerkin. It ignores the jumps across cut edges, and is inconsistent.
// - ppife adds flux and penalty terms on the cut edges: (34) of Adjerid, Guo and Lin (2017), with its first edge term
// negated.
// - ppife-free (Ji, Wang, Chen and Li) replaces the penalty by the energy of the jump's lifting.
//
// The penalised forms have orders 2 in L2 and 1 in H1.

#include "core/methods/chords.h"
#include "core/methods/rows.h"

namespace ifelab {
namespace {

Discretisation buildPlain(const Setup& setup, const Control& control) {
    return bentAlongChords(setup, setup.lagrange(), control);
}

Discretisation buildPenalised(const Setup& setup, const Control& control) {
    Discretisation result = buildPlain(setup, control);
    Form& form = result.form;
    form.faces = Form::Faces::Touched;
    form.symmetry = setup.settings.symmetry();
    form.given = [problem = setup.problem, flat = form.geometry, factor = setup.settings.number("penalty")](
                     const Facet& facet, double length, const std::array<double, 2>& betas) {
        return factor * std::max(largerBeta(*problem, *flat, facet), betas[0]) / length;
    };
    form.stabilisingKey = "method.penalty";
    return result;
}

Discretisation buildParameterFree(const Setup& setup, const Control& control) {
    return bentWithLiftings(setup, setup.lagrange(), control);
}

constexpr const char* bentDefinition = "Linear on each side of the chord, 1 at its own vertex and 0 at the others. On "
                                       "the chord, $[v] = 0$ and $[\\beta \\partial_n v] = 0$.";

} // namespace

Method ifeMethod() {
    return {.name = "ife",
            .title = "Linear IFE",
            .family = families::linearImmersed,
            .idea = "In each cut cell the linear shape functions bend along a chord, so that value and flux are "
                    "continuous. Plain Galerkin then ignores their jumps across cut edges.",
            .definition = bentDefinition,
            .form = plainForm,
            .orders = "At best 2 in $L^2$ and 1 in $H^1$; less on fine meshes",
            .citation =
                "Z. Li, T. Lin, Y. Lin and R. C. Rogers, An immersed finite element space and its approximation "
                "capability (2004)",
            .highestDegree3d = 1,
            .options = {chordsOption()},
            .build = buildPlain};
}

Method ppifeMethod() {
    return {.name = "ppife",
            .title = "Partially penalised IFE",
            .family = families::linearImmersed,
            .idea = "The linear immersed functions jump across the edges that the interface cuts. Flux and penalty "
                    "terms on those edges alone make the method consistent.",
            .definition = bentDefinition,
            .form = formWithFluxes("the cut edges"),
            .orders = linearOrders,
            .citation = "S. Adjerid, R. Guo and T. Lin, High degree immersed finite element spaces by a least squares "
                        "method (2017), equation (34)",
            .highestDegree3d = 1,
            .options = {Option::scheme(),
                        Option::number("penalty", 0, 1e8, "Times the larger beta, over the edge's length", 10)
                            .called("Penalty", R"(\sigma)")
                            .forEveryone(),
                        chordsOption()},
            .build = buildPenalised};
}

Method parameterFreeMethod() {
    return {.name = "ppife-free",
            .title = "Parameter-free IFE",
            .family = families::linearImmersed,
            .idea = "The linear immersed space, stabilised by the energy of each jump's lifting. That is coercive for "
                    "any cut and any contrast, with no penalty to tune.",
            .definition = bentDefinition,
            .form = formWithFluxes("the cut edges", liftingTerm),
            .orders = linearOrders,
            .citation = "H. Ji, F. Wang, J. Chen and Z. Li, A new parameter free partially penalized immersed finite "
                        "element and the optimal convergence analysis",
            .highestDegree3d = 1,
            .options = {liftingOption(), chordsOption()},
            .build = buildParameterFree};
}

} // namespace ifelab
