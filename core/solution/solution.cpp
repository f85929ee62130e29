#include "core/solution/solution.h"

#include "core/assembly/assemble.h"
#include "core/assembly/integrals.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/free_level.h"
#include "core/solution/solver_report.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

PerSide<Surveys> surveysOf(const Model& model, const PerSide<Surveys>& earlier, const Control& control) {
    return {surveyData(model.problem(), model.geometry(), Minus, earlier[Minus], control),
            surveyData(model.problem(), model.geometry(), Plus, earlier[Plus], control)};
}

/// Adds what the problem asks to a method's form. Quadrature rules that the discretisation already has are kept if the
/// new surveys divide the cells as its own did.
Solution posed(Model model, Discretisation discretisation, const PerSide<Surveys>& surveys, const Control& control) {
    const std::optional<TimeSpan>& time = model.scene.time;
    Equation& equation = discretisation.equation;
    for (const Side side : bothSides)
        if (!equation.rules[side] || !divideAlike(surveys[side], equation.surveys[side]))
            equation.rules[side] = std::make_shared<const DataRules>(
                surveys[side], *discretisation.form.loadGeometry, side, pointsForLoad(discretisation.space), control);
    equation = {.surveys = surveys,
                .rules = equation.rules,
                .hasFluxJump = model.setup.needs.fluxJump,
                .inertia = !time ? 0 : (time->scheme == TimeScheme::Bdf2 ? 1.5 : 1) / time->interval()};
    equation.springs = springsFor(model.problem(), discretisation, control);
    Solution solution;
    solution.warnings = model.warnings;
    for (const Surveys& ofSide : surveys)
        for (const auto& survey : ofSide)
            if (survey->warning)
                solution.warnings.push_back(*survey->warning);
    solution.model = std::move(model);
    solution.discretisation = std::move(discretisation);
    solution.values = Vector::Zero(solution.space().dofCount());
    return solution;
}

} // namespace

Solution withoutSolving(Model model, const Control& control) {
    const Method& method = *model.setup.settings.method;
    requireSupport(method, model.setup.needs);
    control.report("Building the shape functions", 0.15);
    Discretisation discretisation;
    PerSide<Surveys> surveys;
    together([&] { discretisation = method.build(model.setup, control); },
             [&] { surveys = surveysOf(model, {}, control.silent()); });
    return posed(std::move(model), std::move(discretisation), surveys, control);
}

Solution withoutSolving(Model model, Discretisation earlier, const Control& control) {
    if (model.problem().changes.walls)
        setFixedValues(earlier.space, model.problem(), *earlier.form.geometry);
    const PerSide<Surveys> surveys = surveysOf(model, earlier.equation.surveys, control);
    return posed(std::move(model), std::move(earlier), surveys, control);
}

void takeValues(Solution& solution, const LinearSolution& found) {
    const std::vector<Notice> notices = noticesOf(found, solution.model.problem(), solution.discretisation.form);
    solution.values = solution.space().constraints.expanded(found.x);
    solution.solver = found.solver;
    solution.iterations = found.iterations;
    solution.warnings.insert(solution.warnings.end(), notices.begin(), notices.end());
}

void findValues(Solution& solution, const Control& control) {
    const Problem& problem = solution.model.problem();
    const bool isLevelFree = !solution.discretisation.equation.springs.empty();
    control.report("Assembling", 0.3);
    LinearSystem system = assemble(problem, solution.discretisation, control);
    if (isLevelFree)
        balanceLoad(solution.model, solution.discretisation, system.rightHandSide, control);
    const SystemFacts facts = factsOf(problem, solution.discretisation.form);
    takeValues(solution, LinearSolver(std::move(system.matrix), std::move(system.wallCoupling), solution.discretisation,
                                      facts, LinearSolver::Use::Once, control)
                             .solve(system.rightHandSide, control));
    if (isLevelFree)
        settleLevel(solution.model, solution.discretisation, solution.values, control);
}

Solution solve(Model model, const Control& control) {
    const Stopwatch stopwatch;
    Solution solution = withoutSolving(std::move(model), control);
    findValues(solution, control);
    solution.seconds = solution.model.seconds + stopwatch.seconds();
    return solution;
}

LinearSystem systemOf(const Solution& solution, const Control& control) {
    if (solution.isInitial())
        throw badInput("step", "the state at t = 0 is given, and solves no system. Take a later step.");
    return assemble(solution.model.problem(), solution.discretisation, control);
}

Matrix Solution::evaluate(Side side, Points points) const {
    Matrix jets(points.size(), model.mesh().dimension() + 1);
    for (Id i = 0; i < countOf(points); ++i)
        space().evaluate(values, space().cellToRead(model.geometry().locate(side, points[i]), side), side,
                         points.subspan(i, 1), jets.middleRows(i, 1));
    return jets;
}

Probe Solution::probe(const Point& point, const std::string& key) const {
    const Side side = model.geometry().sideAt(cellAt(model, point, key), point);
    const Matrix jet = evaluate(side, Points(&point, 1));
    return {side == Minus, jet(0, 0), {jet(0, 1), jet(0, 2), jet.cols() > 3 ? jet(0, 3) : 0}};
}

Point Solution::heatFlowAt(const Point& point) const {
    const Side side = model.geometry().sideAt(cellAt(model, point, "probe"), point);
    const Points points(&point, 1);
    Point flow = Point::Zero();
    flow.head(model.mesh().dimension()) = -model.problem().materials[side].flux(points, evaluate(side, points)).row(0);
    return flow;
}

} // namespace ifelab
