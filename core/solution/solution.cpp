#include "core/solution/solution.h"

#include "core/assembly/assemble.h"
#include "core/assembly/integrals.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/free_level.h"
#include "core/solution/solver_report.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

/// `earlier` may be empty.
std::vector<Surveys> surveysOf(const Model& model, std::vector<Surveys> earlier, const Control& control) {
    earlier.resize(model.problem().materials.size());
    for (const Side side : model.problem().solids)
        earlier[side] = surveyData(model.problem(), model.geometry(), side, earlier[side], control);
    return earlier;
}

/// Adds what the problem asks to a method's form. Quadrature rules that the discretisation already has are kept if the
/// new surveys divide the cells as its own did.
Solution posed(Model model, Discretisation discretisation, const std::vector<Surveys>& surveys,
               const Control& control) {
    const std::optional<TimeSpan>& time = model.scene.time;
    Equation& equation = discretisation.equation;
    equation.rules.resize(surveys.size());
    for (const Side side : model.problem().solids)
        if (!equation.rules[side] || !divideAlike(surveys[side], equation.surveys[side]))
            equation.rules[side] = std::make_shared<const DataRules>(
                surveys[side], *discretisation.form.loadGeometry, side, pointsForLoad(discretisation.space), control);
    equation = {.surveys = surveys,
                .rules = equation.rules,
                .hasFluxJump = model.setup.needs.fluxJump,
                .inertia = !time ? 0 : (time->scheme == TimeScheme::Bdf2 ? 1.5 : 1) / time->interval()};
    holdIslands(model.problem(), discretisation, control);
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
    std::vector<Surveys> surveys;
    together([&] { discretisation = method.build(model.setup, control); },
             [&] { surveys = surveysOf(model, {}, control.silent()); });
    return posed(std::move(model), std::move(discretisation), surveys, control);
}

Solution withoutSolving(Model model, Discretisation earlier, const Control& control) {
    if (model.problem().changes.walls)
        setFixedValues(earlier.space, model.problem(), *earlier.form.geometry);
    const std::vector<Surveys> surveys = surveysOf(model, earlier.equation.surveys, control);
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
        settleLevels(solution.model, solution.discretisation, solution.values, control);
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
    for (Id i = 0; i < countOf(points); ++i) {
        const auto [cell, piece] = model.geometry().locate(side, points[i]);
        if (model.problem().partition->isVoid(model.geometry().sideOf(cell, piece)))
            jets.row(i).setConstant(std::numeric_limits<double>::quiet_NaN());
        else
            space().evaluate(values, space().cellToRead(cell, side), model.geometry().has(cell, side) ? piece : side,
                             points.subspan(i, 1), jets.middleRows(i, 1));
    }
    return jets;
}

/// A point on the surface of a void belongs to the body.
Side Solution::sideAt(const Point& point, const std::string& key) const {
    const Partition& partition = *model.problem().partition;
    const Side side = model.geometry().sideAt(cellAt(model, point, key), point);
    for (int step = 0; step < 2 * model.problem().dimension && partition.isVoid(side); ++step) {
        const Point beside =
            point + (step % 2 == 0 ? 1e3 : -1e3) * model.problem().levelSet->tolerance() * Point::Unit(step / 2);
        if (const Side other = partition.sideAt(model.problem().box.nearestTo(beside)); !partition.isVoid(other))
            return other;
    }
    return side;
}

Probe Solution::probe(const Point& point, const std::string& key) const {
    const Side side = sideAt(point, key);
    const Matrix jet = evaluate(side, Points(&point, 1));
    return {side == Minus,
            jet(0, 0),
            {jet(0, 1), jet(0, 2), jet.cols() > 3 ? jet(0, 3) : 0},
            isRegion(side) ? side - 2 : -1};
}

Point Solution::heatFlowAt(const Point& point) const {
    const Side side = sideAt(point);
    if (model.problem().partition->isVoid(side))
        return Point::Constant(std::numeric_limits<double>::quiet_NaN());
    const Points points(&point, 1);
    Point flow = Point::Zero();
    flow.head(model.mesh().dimension()) = -model.problem().materials[side].flux(points, evaluate(side, points)).row(0);
    return flow;
}

} // namespace ifelab
