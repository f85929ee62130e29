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
    const auto datum = [&](const Field& field, bool isGiven) -> Eigen::ArrayXd { // on a chord it need not vanish
        if (field.isZero() || !(isGiven || mesh.isSplit()))
            return Eigen::ArrayXd::Zero(facet.rule.size());
        return whereDefined(field.unchecked(facet.rule.points, facet.rule.normals));
    };
    const auto& [minus, plus] = sides;
    length = std::max(mesh.diameter(facet.cells[0]), mesh.diameter(facet.cells[1])) / (2 * solution.space().degree);
    penalty = minus.beta.min(plus.beta) / length;
    shareOfMinus = plus.beta / (minus.beta + plus.beta);
    flux = shareOfMinus * minus.flux + minus.beta / (minus.beta + plus.beta) * plus.flux;
    fluxDatum = datum(problem.contact.fluxJump, needs.fluxJump);
    resistance = datum(problem.contact.resistance, true);
    jump =
        minus.value - plus.value -
        Contact::valueJumpUnder(shareOfMinus, datum(problem.contact.valueJump, needs.valueJump), fluxDatum, resistance);
}

} // namespace ifelab
