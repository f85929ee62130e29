#include "core/solution/traces.h"

namespace ifelab {

Vector whereDefined(const Matrix& values) {
    return values.col(0).unaryExpr([](double value) { return std::isfinite(value) ? value : 0.0; });
}

Trace::Trace(const Solution& solution, const Facet& facet, int piece) {
    const Rule& rule = facet.rule;
    const int dimension = solution.model.mesh().dimension();
    Matrix jets(rule.size(), dimension + 1);
    solution.space().evaluate(solution.values, facet.cells.at(piece), facet.sides.at(piece), rule.points, jets);
    value = jets.col(0);
    flux = beta = whereDefined(solution.model.problem().beta[facet.sides.at(piece)].unchecked(rule.points));
    for (Id i = 0; i < rule.size(); ++i)
        flux[i] *= jets.row(i).tail(dimension).dot(rule.normals[i].head(dimension));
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
    fluxDatum = datum(problem.fluxJump, needs.fluxJump);
    resistance = datum(problem.resistance, true);
    // The problem's resistance acts on the plain mean of the fluxes, and this one on the weighted mean.
    jump = minus.value - plus.value - datum(problem.valueJump, needs.valueJump) +
           resistance * (0.5 - shareOfMinus) * fluxDatum;
}

} // namespace ifelab
