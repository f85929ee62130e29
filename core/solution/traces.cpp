#include "core/solution/traces.h"

namespace ifelab {

double widthOf(const CutMesh& geometry, Id cell, int piece) {
    const Rule& rule = geometry.cut(cell).pieces[piece];
    const double diameter = std::min(geometry.mesh().diameter(cell), Box::around(rule.points).extent().norm());
    return rule.measure() / std::pow(diameter, geometry.mesh().dimension() - 1) *
           (geometry.mesh().dimension() == 3 ? 3 : 1);
}

double residualSizeOf(const Solution& solution, Id cell, int piece) {
    const double diameter = solution.model.mesh().diameter(cell);
    return solution.space().isFree(cell) ? std::min(diameter, 6 * widthOf(solution.model.geometry(), cell, piece))
                                         : diameter;
}

/// The trace constant of the gradients is that of Warburton and Hesthaven (2003), for polynomials of degree p - 1.
Eigen::ArrayXd penaltyOfFreePieces(const Solution& solution, const Facet& facet, std::span<const Trace> traces) {
    const Space& space = solution.space();
    Eigen::ArrayXd inverse = Eigen::ArrayXd::Zero(facet.rule.size());
    if (!space.isFree(facet.cells[0]) && !space.isFree(facet.cells[1]))
        return inverse;
    const int dimension = space.mesh->dimension();
    for (std::size_t k = 0; k < traces.size(); ++k) {
        const Id cell = facet.cells.at(k);
        const double measure = space.isFree(cell)
                                   ? solution.model.geometry().cut(cell).pieces[facet.pieces.at(k)].measure()
                                   : space.mesh->measure(cell);
        inverse += measure * dimension /
                   (space.degree * (space.degree + dimension - 1) * facet.rule.measure() * traces[k].beta);
    }
    return inverse.inverse();
}

Trace::Trace(const Solution& solution, const Facet& facet, int piece)
    : length(residualSizeOf(solution, facet.cells.at(piece), facet.pieces.at(piece)) / (2 * solution.space().degree)) {
    const Rule& rule = facet.rule;
    const int dimension = solution.model.mesh().dimension();
    Matrix jets(rule.size(), dimension + 1);
    solution.space().evaluate(solution.values, facet.cells.at(piece), facet.pieces.at(piece), rule.points, jets);
    value = jets.col(0);
    const Material& material = solution.model.problem().materials[facet.sides.at(piece)];
    std::vector<Point> moved;
    const Points inside = solution.model.problem().pointsInside(facet, piece, moved);
    beta = whereDefined(material.conductivity().unchecked(inside));
    flux = whereDefined(material.normalFlux(inside, rule.normals, jets));
}

InterfaceTraces::InterfaceTraces(const Solution& solution, const Facet& facet)
    : sides{Trace(solution, facet, Minus), Trace(solution, facet, Plus)} {
    const Problem& problem = solution.model.problem();
    const Needs& needs = solution.model.setup.needs;
    const Mesh& mesh = solution.model.mesh();
    const Contact& contact = problem.contactOf(facet);
    const auto datum = [&](const Field& field) -> Vector {
        const bool isGiven =
            &field == &contact.valueJump ? needs.valueJump : &field != &contact.fluxJump || needs.fluxJump;
        if (field.isZero() || !(isGiven || mesh.isSplit())) // on a chord it need not vanish
            return Vector::Zero(facet.rule.size());
        return whereDefined(field.unchecked(facet.rule.points, facet.rule.normals));
    };
    const auto& [minus, plus] = sides;
    const double length =
        std::max(mesh.diameter(facet.cells[0]), mesh.diameter(facet.cells[1])) / (2 * solution.space().degree);
    penalty = (minus.beta.min(plus.beta) / length).max(penaltyOfFreePieces(solution, facet, sides));
    const double thinner = solution.space().isFree(facet.cells[0]) || solution.space().isFree(facet.cells[1])
                               ? minus.length / plus.length
                               : 1;
    shareOfMinus = thinner * plus.beta / (minus.beta + thinner * plus.beta);
    flux = shareOfMinus * minus.flux + minus.beta / (minus.beta + thinner * plus.beta) * plus.flux;
    fluxDatum = datum(contact.fluxJump);
    resistance = datum(contact.resistance);
    jump = minus.value - plus.value - contact.valueJumpUnder(shareOfMinus, datum).array();
}

} // namespace ifelab
