// The rivals of immersed elements: overlapping fields, one for each material, of which a cut cell carries several.
//
// Nitsche terms with beta-weighted averages join them on the interface. A ghost penalty keeps small pieces stable. In
// cutfem each field is continuous; in cut-dg it is joined across every face by interior penalties. The orders are p + 1
// in L2 and p in H1.

#include "core/methods/ghost_penalty.h"
#include "core/methods/rows.h"
#include "core/space/numbering.h"

#include <unordered_map>

namespace ifelab {
namespace {

template <Sharing sharing>
Discretisation buildTwoFields(const Setup& setup, const Control& control) {
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), sharing, control);
    space.reserveElements(setup.geometry->cutCells());
    const Eigen::Index n = space.reference().size();
    for (const Id cell : setup.geometry->cutCells()) {
        Element& element = space.element(cell);
        element.frames.assign(setup.geometry->cut(cell).count(), Frame::of(setup.mesh().part(cell)));
        element.coefficients.resize(element.frames.size());
        Eigen::Index first = 0;
        setup.geometry->forPieces(cell, [&](int piece, Side) {
            element.coefficients[piece] = Matrix::Zero(n, countOf(space.cellDofs[cell]) + 1);
            element.coefficients[piece].middleCols(std::exchange(first, first + n), n) =
                space.reference().coefficients.leftCols(n);
        });
    }

    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.geometry;
    form.faces = sharing == Sharing::Nowhere ? Form::Faces::All : Form::Faces::OfCutCells;
    form.interfaceTerms = true;
    form.stabilisingKey = "method.penalty or method.ghost_penalty";
    stabiliseByGhosts(result, setup, setup.geometry->cutCells(), setup.settings.number("ghost_penalty"),
                      setup.settings.number("penalty"), control);
    return result;
}

Method row(const char* name, const char* title, const char* idea, const char* faces) {
    return {
        .name = name,
        .title = title,
        .family = families::unfitted,
        .idea = idea,
        .definition = "A Lagrange polynomial of degree $p$ on one side, and 0 on the other. The form, not the "
                      "functions, imposes the jump conditions.",
        .form = formWithFluxes(faces, R"(+ \sum_e \sigma_e \int_e [u][v] + \gamma \, g(u, v))"),
        .orders = optimalOrders,
        .citation = "A rival in section 4.4 of R. Li and F. Yang, A discontinuous Galerkin method by patch "
                    "reconstruction for elliptic interface problem on unfitted mesh (2020)",
        .highestDegree = 4,
        .layout = Method::Layout::Continuous,
        .takesResistance = true,
        .takesRegions = true,
        .options = {Option::number("penalty", 0, 1e8, "Times the degree squared and the harmonic mean of beta, over h",
                                   usualPenaltyWithGhosts)
                        .called("Penalty", R"(\sigma)"),
                    Option::number("ghost_penalty", 0, 1e8, "Times beta over h squared", usualGhostPenalty)
                        .called("Ghost penalty", R"(\gamma)")
                        .forEveryone()}};
}

} // namespace

Method cutFemMethod() {
    Method method = row("cutfem", "CutFEM",
                        "Two continuous fields overlap in the cut cells, which doubles their unknowns. Nitsche terms "
                        "join them, and a ghost penalty keeps small pieces stable.",
                        "the arcs");
    method.build = buildTwoFields<Sharing::WithinEachSide>;
    return method;
}

Method cutDgMethod() {
    Method method = row("cut-dg", "Cut DG",
                        "Every piece of every cell has a full polynomial of its own. Interior penalties join them, and "
                        "a ghost penalty keeps small pieces stable.",
                        "all edges, and the arcs");
    method.layout = Method::Layout::Discontinuous;
    method.build = buildTwoFields<Sharing::Nowhere>;
    return method;
}

} // namespace ifelab
