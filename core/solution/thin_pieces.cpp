#include "core/solution/thin_pieces.h"

#include "core/algebra/dense.h"
#include "core/solution/traces.h"

namespace ifelab {
namespace {

/// Lists the facets of a piece.
std::vector<Facet> facetsOfPiece(const CutMesh& geometry, Id cell, int piece, int count) {
    std::vector<Facet> facets;
    for (const CellPieces::Border& border : geometry.cut(cell).borders)
        if (std::ranges::count(border.pieces, piece) > 0)
            facets.push_back(geometry.facetOf(cell, border));
    for (int face = 0; face < geometry.mesh().faceCount(cell); ++face)
        for (Facet& facet : geometry.facets(cell, face, count))
            if (facet.pieces[facet.cells[0] == cell ? 0 : 1] == piece)
                facets.push_back(std::move(facet));
    return facets;
}

int wallWithNormal(const Point& outwards) {
    int axis = 0;
    outwards.cwiseAbs().maxCoeff(&axis);
    return 2 * axis + (outwards[axis] > 0 ? 1 : 0);
}

} // namespace

double imbalanceAlong(const Solution& solution, Id cell, int piece, Points points, const Vector& residuals) {
    const Problem& problem = solution.model.problem();
    const CutMesh& geometry = solution.model.geometry();
    const Rule& rule = geometry.cut(cell).pieces[piece];
    const double diameter = Box::around(rule.points).extent().norm();
    const double width = widthOf(geometry, cell, piece);
    if (diameter < 10 * width || diameter < geometry.mesh().diameter(cell) / 100)
        return 0;
    const Piece own = solution.space().piece(cell, piece);
    const int degree = solution.space().degree;
    std::vector<Id> along = consecutive(0, own.monomials.sizeUpTo(degree - 1));
    std::erase_if(along, [&](Id m) { return own.monomials.exponents(m)[problem.dimension - 1] > 0; });
    const Matrix chosen = Matrix(Matrix::Identity(own.monomials.size(), own.monomials.size()))(Eigen::all, along);
    const Piece tests{own.monomials, own.frame, chosen, own.chart};

    Vector moments = tests.tabulate(points).transpose().lazyProduct(residuals);
    const double beta = problem.materials[geometry.sideOf(cell, piece)].conductivity().at(rule.points[rule.heaviest()]);
    double stiffness = beta * std::pow(2 * degree / diameter, 2);
    for (const Facet& facet : facetsOfPiece(geometry, cell, piece, degree + 1)) {
        if (facet.rule.measure() < 0.1 * rule.measure() / width)
            continue;
        Eigen::ArrayXd excess;
        if (facet.onBoundary()) {
            const int wall =
                facet.onInterface() ? surfaceNumberOf(facet.sides[1]) : wallWithNormal(facet.rule.normals.front());
            if (problem.isDirichlet(wall))
                return 0;
            const Trace trace(solution, facet, 0);
            const auto [transfer, inflow] = problem.naturalCondition(wall, facet.sides[0], facet.rule);
            excess = trace.flux + transfer.array() * trace.value - inflow.array();
            stiffness += transfer.dot(asVector(facet.rule.weights)) / rule.measure();
        } else {
            const InterfaceTraces traces(solution, facet);
            const Trace& other = traces.sides[facet.cells[0] == cell && facet.pieces[0] == piece ? 1 : 0];
            excess = traces.sides[0].flux - traces.sides[1].flux - traces.fluxDatum;
            stiffness +=
                other.beta.mean() * 2 * degree / geometry.mesh().diameter(cell) * facet.rule.measure() / rule.measure();
        }
        moments -= tests.tabulate(facet.rule.points)
                       .transpose()
                       .lazyProduct(whereDefined(excess).cwiseProduct(asVector(facet.rule.weights)));
    }
    return moments.dot(
               leastSquares(weightedGram(tests.tabulate(rule.points), asVector(rule.weights)), moments).col(0)) /
           stiffness;
}

} // namespace ifelab
