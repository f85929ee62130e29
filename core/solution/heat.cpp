#include "core/solution/heat.h"

#include "core/assembly/weak_form.h"
#include "core/solution/traces.h"

namespace ifelab {
namespace {

/// What the flux jump and the walls' given fluxes put in, by the rules of the load.
double heatInput(const Solution& solution) {
    const Problem& problem = solution.model.problem();
    const Form& form = solution.discretisation.form;
    double sum = 0;
    if (solution.model.setup.needs.fluxJump)
        for (const Facet& facet : form.fluxJumpInterface())
            sum += whereDefined(problem.contactOf(facet).fluxJump.unchecked(facet.rule.points, facet.rule.normals))
                       .dot(asVector(facet.rule.weights));
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, *form.loadGeometry, solution.space().degree + 2))
        sum += whereDefined(
                   problem.conditionOf(wall).flux[facet.sides[0]].unchecked(facet.rule.points, facet.rule.normals))
                   .dot(asVector(facet.rule.weights));
    return sum;
}

/// Appends the total whose derivative, by these weights, is `rate`.
void integrate(Eigen::Vector3d& totals, double rate, const std::vector<double>& weights) {
    for (Id k = 1; k < countOf(weights); ++k)
        rate -= weights[k] * totals[k - 1];
    totals = {rate / weights[0], totals[0], totals[1]};
}

} // namespace

void HeatAccount::record(const Stepper& stepper, double heat) {
    const Solution& solution = *stepper.solution();
    const Equation& equation = solution.discretisation.equation;
    const Changes& changes = solution.model.problem().changes;
    if (equation.rules != inputRules_ || changes.jumps || changes.walls) {
        input_ = heatInput(solution);
        inputRules_ = equation.rules;
    }
    const double earlier = solution.space().totalOf(equation.furtherLoad);
    integrate(added_, stepper.sourceTotal() + input_, stepper.rateWeights());
    integrate(stored_, equation.inertia * heat - earlier, stepper.rateWeights());
    largest_ = std::max({largest_, std::abs(heat), std::abs(added_[0])});
}

Heat HeatAccount::balance(const Stepper& stepper, const Control& control) const {
    const Problem& problem = stepper.solution()->model.problem();
    const std::optional<double> capacity = problem.materials[problem.solids.front()].capacity().constant();
    const bool isSeamless =
        capacity &&
        !problem.anyMaterial([&](const Material& each) { return each.capacity().constant() != capacity; }) &&
        problem.contact.isPerfect() && !problem.partition->hasVoids();
    const bool maySweep = problem.changes.capacity || (problem.changes.interface && !isSeamless);
    const double stored = maySweep && problem.time > 0 ? stepper.integrals(true, control).change : stored_[0];
    const auto cleaned = [&](double heat) { return std::abs(heat) > 1e-10 * largest_ ? heat : 0; };
    return {added_[0], cleaned(stored), cleaned(added_[0] - stored_[0]), cleaned(stored_[0] - stored)};
}

} // namespace ifelab
