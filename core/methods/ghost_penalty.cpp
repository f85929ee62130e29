#include "core/methods/ghost_penalty.h"

#include "core/algebra/dense.h"

namespace ifelab {
namespace {

/// Below this part of every cell nearby, a piece cannot determine a field of its own to working precision.
constexpr double thinnestPiece = 1e-7;

/// The largest part of a cell that one side fills, among a cell and those that touch it. The ghost penalty carries
/// stability from there; where that too is small, as in a bubble or a thin strip, the Nitsche penalty must grow.
double anchorage(const Setup& setup, Id cell, Side side) {
    const CutMesh& geometry = *setup.geometry;
    std::vector<Id> cells = geometry.mesh().touching(cell);
    cells.push_back(cell);
    double largest = 0;
    for (const Id other : cells)
        geometry.forPieces(other, [&](int piece, Side own) {
            if (own == side)
                largest = std::max(largest, geometry.isCut(other) ? geometry.cut(other).pieces[piece].measure() /
                                                                        geometry.mesh().measure(other)
                                                                  : 1);
        });
    if (const Place place{geometry.mesh().centroid(cell), setup.settings.dimension}; largest < thinnestPiece)
        throw unsolvable(
            "method.name",
            setup.problem->wordsFor(side) + " near " + place.text() +
                " is too thin to carry a field of its own. Choose cauchy, which takes layers of any thickness.")
            .at(place)
            .offering({{Remedy::UseMethod, "cauchy"}});
    return largest;
}

/// The degrees of freedom of one piece.
std::span<const Id> setOf(const Space& space, const CutMesh& geometry, Id cell, int piece) {
    const std::size_t size = space.reference().size();
    std::size_t earlier = 0;
    geometry.forPieces(cell, [&](int other, Side) { earlier += other < piece ? size : 0; });
    return space.cellDofs[cell].subspan(space.cellDofs[cell].size() > size ? earlier : 0, size);
}

Form::Term ghostPenaltyAcross(const Setup& setup, const Space& space, const Facet& facet, double factor) {
    const Mesh& mesh = setup.mesh();
    const ReferenceElement& lagrange = space.reference();
    Rule rule = simplexRule(mesh.part(facet.cells[0]), setup.degree() + 1);
    rule.append(simplexRule(mesh.part(facet.cells[1]), setup.degree() + 1));
    Form::Term term;
    Matrix difference(rule.size(), 2 * lagrange.size());
    for (int k = 0; k < 2; ++k) {
        std::ranges::copy(setOf(space, *setup.geometry, facet.cells[k], facet.pieces[k]),
                          std::back_inserter(term.dofs));
        difference.middleCols(Eigen::Index{k} * lagrange.size(), lagrange.size()) =
            (k == 0 ? 1.0 : -1.0) * space.standardPiece(facet.cells[k]).tabulate(rule.points).leftCols(lagrange.size());
    }
    const double beta = borderBeta(*setup.problem, *setup.geometry, facet.cells[0], facet.pieces[0]);
    term.matrix = factor * beta / std::pow(mesh.penaltyLength(facet.cells[0]), 2) *
                  weightedGram(difference, asVector(rule.weights));
    return term;
}

} // namespace

void stabiliseByGhosts(Discretisation& discretisation, const Setup& setup, const std::vector<Id>& cells,
                       double ghostPenalty, double penalty, const Control& control) {
    const CutMesh& geometry = *setup.geometry;
    std::map<std::pair<Id, int>, double> anchorages;
    std::vector<Facet> facets;
    for (const Id cell : cells) {
        geometry.forPieces(cell, [&](int piece, Side side) {
            anchorages[{cell, piece}] = anchorage(setup, cell, side);
        });
        for (int face = 0; face < geometry.mesh().faceCount(cell); ++face)
            if (const Id other = geometry.mesh().neighbour(cell, face);
                other != none && (other > cell || !std::ranges::binary_search(cells, other)))
                for (Facet& facet : geometry.facets(cell, face, 1))
                    if (!facet.onInterface()) // a face that the side does not reach may part two branches of it
                        facets.push_back(std::move(facet));
    }
    Form& form = discretisation.form;
    form.terms.resize(facets.size());
    forEach(countOf(facets), 16, control,
            [&](Id k) { form.terms[k] = ghostPenaltyAcross(setup, discretisation.space, facets[k], ghostPenalty); });
    form.given = [factor = penalty * setup.degree() * setup.degree(), anchorages](const Facet& facet, double length,
                                                                                  const std::array<double, 2>& betas) {
        double filled = 0.5;
        for (int k = 0; k < 2; ++k)
            if (const auto found = anchorages.find({facet.cells[k], facet.pieces[k]}); found != anchorages.end())
                filled = std::min(filled, found->second);
        return factor * harmonicMean(betas) / (2 * filled * length);
    };
}

} // namespace ifelab
