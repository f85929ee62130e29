#include "core/solution/traces.h"

namespace ifelab {

Trace::Trace(const Solution& solution, const Facet& facet, int piece) {
    const Rule& rule = facet.rule;
    const int dimension = solution.model.mesh().dimension();
    Matrix jets(rule.size(), dimension + 1);
    solution.space().evaluate(solution.values, facet.cells.at(piece), facet.sides.at(piece), rule.points, jets);
    value = jets.col(0);
    const Material& material = solution.model.problem().materials[facet.sides.at(piece)];
    beta = whereDefined(material.conductivity().unchecked(rule.points));
    flux = whereDefined(material.normalFlux(rule.points, rule.normals, jets));
}

InterfaceTraces::InterfaceTraces(const Solution& solution, const Facet& facet)
    : sides{Trace(solution, facet, Minus), Trace(solution, facet, Plus)} {
    const Problem& problem = solution.model.problem();
    const Needs& needs = solution.model.setup.needs;
    const Mesh& mesh = solution.model.mesh();
    const Contact& contact = problem.contact;
    const auto datum = [&](const Field& field) -> Vector {
        const bool isGiven =
            &field == &contact.valueJump ? needs.valueJump : &field != &contact.fluxJump || needs.fluxJump;
        if (field.isZero() || !(isGiven || mesh.isSplit())) // on a chord it need not vanish
            return Vector::Zero(facet.rule.size());
        return whereDefined(field.unchecked(facet.rule.points, facet.rule.normals));
    };
    const auto& [minus, plus] = sides;
    length = std::max(mesh.diameter(facet.cells[0]), mesh.diameter(facet.cells[1])) / (2 * solution.space().degree);
    penalty = minus.beta.min(plus.beta) / length;
    shareOfMinus = plus.beta / (minus.beta + plus.beta);
    flux = shareOfMinus * minus.flux + minus.beta / (minus.beta + plus.beta) * plus.flux;
    fluxDatum = datum(contact.fluxJump);
    resistance = datum(contact.resistance);
    jump = minus.value - plus.value - contact.valueJumpUnder(shareOfMinus, datum).array();
}

} // namespace ifelab
