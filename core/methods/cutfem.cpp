// The rivals of immersed elements: two overlapping fields, one for each side, of which a cut cell carries both.
//
// Nitsche terms with beta-weighted averages join them on the interface. A ghost penalty, the squared difference of two
// neighbours' polynomials over both cells, keeps small pieces stable. In cutfem each field is continuous; in cut-dg it
// is joined across every face by interior penalties. The orders are p + 1 in L2 and p in H1.

#include "core/algebra/dense.h"
#include "core/methods/rows.h"
#include "core/space/numbering.h"

#include <unordered_map>

namespace ifelab {
namespace {

/// Below this part of every cell nearby, a piece cannot determine a field of its own to working precision.
constexpr double thinnestPiece = 1e-7;

/// The largest part of a cell that one side fills, among a cell and those that touch it. The ghost penalty carries
/// stability from there; where that too is small, as in a bubble or a thin strip, the Nitsche penalty must grow.
double anchorage(const CutMesh& geometry, Id cell, Side side) {
    std::vector<Id> cells = geometry.mesh().touching(cell);
    cells.push_back(cell);
    double largest = 0;
    for (const Id other : cells)
        if (geometry.has(other, side))
            largest = std::max(largest, geometry.isCut(other) ? geometry.cut(other).pieces[side].measure() /
                                                                    geometry.mesh().measure(other)
                                                              : 1);
    if (largest < thinnestPiece)
        throw unsolvable(
            "method.name",
            std::string("the ") + nameOf(side) + " side near " + placeText(geometry.mesh().centroid(cell), 2) +
                " is too thin to carry a field of its own. Choose an immersed method: cauchy, ppife or ppife-free.")
            .at({geometry.mesh().centroid(cell)})
            .offering({{Remedy::UseMethod, "cauchy"}});
    return largest;
}

Form::Term ghostPenalty(const Setup& setup, const Space& space, const std::array<Id, 2>& cells, Side side,
                        double factor) {
    const Mesh& mesh = setup.mesh();
    const ReferenceElement& lagrange = space.reference();
    Rule rule = simplexRule(mesh.part(cells[0]), setup.degree() + 1);
    rule.append(simplexRule(mesh.part(cells[1]), setup.degree() + 1));
    Form::Term term;
    Matrix difference(rule.size(), 2 * lagrange.size());
    for (int k = 0; k < 2; ++k) {
        const bool secondSet = side == Plus && setup.geometry->isCut(cells[k]);
        const std::span<const Id> dofs =
            space.cellDofs[cells[k]].subspan(secondSet ? lagrange.size() : 0, lagrange.size());
        term.dofs.insert(term.dofs.end(), dofs.begin(), dofs.end());
        difference.middleCols(Eigen::Index{k} * lagrange.size(), lagrange.size()) =
            (k == 0 ? 1.0 : -1.0) * space.standardPiece(cells[k]).tabulate(rule.points).leftCols(lagrange.size());
    }
    const double beta = interfaceBetas(*setup.problem, *setup.geometry, cells[0])[side];
    term.matrix =
        factor * beta / std::pow(mesh.penaltyLength(cells[0]), 2) * weightedGram(difference, asVector(rule.weights));
    return term;
}

std::vector<Form::Term> ghostPenalties(const Setup& setup, const Space& space, const Control& control) {
    const CutMesh& geometry = *setup.geometry;
    std::vector<std::pair<std::array<Id, 2>, Side>> pairs;
    for (const Id cell : geometry.cutCells())
        for (int face = 0; face < geometry.mesh().faceCount(cell); ++face)
            if (const Id other = geometry.mesh().neighbour(cell, face);
                other != none && (other > cell || !geometry.isCut(other)))
                for (const Facet& facet : geometry.facets(cell, face, 1))
                    if (!facet.onInterface()) // a face that the side does not reach may part two branches of it
                        pairs.push_back({{cell, other}, facet.sides[0]});
    std::vector<Form::Term> terms(pairs.size());
    const double factor = setup.settings.number("ghost_penalty");
    forEach(countOf(pairs), 16, control,
            [&](Id k) { terms[k] = ghostPenalty(setup, space, pairs[k].first, pairs[k].second, factor); });
    return terms;
}

template <Sharing sharing>
Discretisation buildTwoFields(const Setup& setup, const Control& control) {
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *setup.geometry, setup.lagrange(), sharing, control);
    space.reserveElements(setup.geometry->cutCells());
    const Eigen::Index n = space.reference().size();
    std::unordered_map<Id, PerSide<double>> anchorages;
    for (const Id cell : setup.geometry->cutCells()) {
        Element& element = space.element(cell);
        for (const Side side : bothSides) {
            element.frames[side] = Frame::of(setup.mesh().part(cell));
            element.coefficients[side] = Matrix::Zero(n, 2 * n + 1);
            element.coefficients[side].middleCols(side == Minus ? 0 : n, n) =
                space.reference().coefficients.leftCols(n);
            anchorages[cell][side] = anchorage(*setup.geometry, cell, side);
        }
    }

    Form& form = result.form;
    form.geometry = form.loadGeometry = setup.geometry;
    form.faces = sharing == Sharing::Nowhere ? Form::Faces::All : Form::Faces::OfCutCells;
    form.interfaceTerms = true;
    form.stabilisingKey = "method.penalty or method.ghost_penalty";
    form.terms = ghostPenalties(setup, space, control);
    const double factor = setup.settings.number("penalty") * setup.degree() * setup.degree();
    form.given = [factor, anchorages](const Facet& facet, double length, const std::array<double, 2>& betas) {
        double filled = 0.5;
        for (int k = 0; k < 2; ++k)
            if (const auto found = anchorages.find(facet.cells[k]); found != anchorages.end())
                filled = std::min(filled, found->second[facet.sides[k]]);
        return factor * harmonicMean(betas) / (2 * filled * length);
    };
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
        .options = {
            // Only the ghost penalty controls the flux of a sliver along whole edges. The matrix is definite there if
            // the product of the two penalties is about 40.
            Option::number("penalty", 0, 1e8, "Times the degree squared and the harmonic mean of beta, over h", 80)
                .called("Penalty", R"(\sigma)"),
            Option::number("ghost_penalty", 0, 1e8, "Times beta over h squared", 0.5)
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
