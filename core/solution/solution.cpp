#include "core/solution/solution.h"

#include "core/assembly/assemble.h"
#include "core/assembly/moments.h"
#include "core/mesh/bisection.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/free_level.h"
#include "core/solution/solver_report.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

/// Adds what the problem asks to a method's form. Surveys that the equation already has are kept, and so are its rules
/// while the surveys divide the cells as `earlier` did.
void setEquation(Discretisation& discretisation, const Model& model, const PerSide<Surveys>& earlier,
                 const Control& control) {
    const std::optional<TimeSpan>& time = model.scene.time;
    Equation& equation = discretisation.equation;
    equation = {.surveys = equation.surveys,
                .rules = equation.rules,
                .hasFluxJump = model.setup.needs.fluxJump,
                .inertia = !time ? 0 : (time->scheme == TimeScheme::Bdf2 ? 1.5 : 1) / time->interval()};
    for (const Side side : bothSides) {
        equation.surveys[side].complete(model.problem(), model.geometry(), side, control);
        if (!equation.rules[side] || !equation.surveys[side].dividesLike(earlier[side]))
            equation.rules[side] =
                std::make_shared<const DataRules>(equation.surveys[side], *discretisation.form.loadGeometry, side,
                                                  pointsForLoad(discretisation.space), control);
    }
    equation.springs = springsFor(model.problem(), discretisation, control);
}

Solution posed(Model model, Discretisation discretisation, const PerSide<Surveys>& earlier, const Control& control) {
    setEquation(discretisation, model, earlier, control);
    Solution solution;
    solution.warnings = model.warnings;
    for (const Surveys& surveys : discretisation.equation.surveys)
        for (const LoadParts* parts : surveys.all())
            if (parts->warning())
                solution.warnings.push_back(*parts->warning());
    solution.model = std::move(model);
    solution.discretisation = std::move(discretisation);
    solution.values = Vector::Zero(countOf(solution.space().dofs));
    return solution;
}

/// `findParts` runs beside the method, since on a small mesh neither keeps two cores busy.
Solution built(Model model, const std::function<PerSide<Surveys>(const Model&)>& findParts, const Control& control) {
    const Method& method = *model.setup.settings.method;
    requireSupport(method, model.setup.needs);
    control.report("Building the shape functions", 0.15);
    Discretisation discretisation;
    PerSide<Surveys> parts;
    together([&] { discretisation = method.build(model.setup, control); },
             [&] { parts = findParts ? findParts(model) : PerSide<Surveys>(); });
    discretisation.equation.surveys = parts;
    return posed(std::move(model), std::move(discretisation), {}, control);
}

Solution solved(Model model, const std::function<PerSide<Surveys>(const Model&)>& findParts, const Control& control) {
    const Stopwatch stopwatch;
    Solution solution = built(std::move(model), findParts, control);
    findValues(solution, control);
    solution.seconds = solution.model.seconds + stopwatch.seconds();
    return solution;
}

} // namespace

Solution withoutSolving(Model model, const Control& control) {
    return built(std::move(model), {}, control);
}

Solution withoutSolving(Model model, Discretisation earlier, const Control& control) {
    if (model.problem().changes.walls)
        setFixedValues(earlier.space, model.problem(), *earlier.form.geometry);
    const PerSide<Surveys> before = earlier.equation.surveys;
    for (Surveys& surveys : earlier.equation.surveys)
        if (model.problem().changes.sources)
            surveys.source.reset();
    return posed(std::move(model), std::move(earlier), before, control);
}

void takeValues(Solution& solution, const LinearSolution& found) {
    const std::vector<Notice> notices = noticesOf(found, solution.model.problem(), solution.discretisation.form);
    solution.values.head(found.x.size()) = found.x;
    solution.values.tail(solution.space().fixedValues.size()) = solution.space().fixedValues;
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
        balanceLoad(solution, system.rightHandSide, control);
    const SystemFacts facts = factsOf(problem, solution.discretisation.form, solution.model.scene.mesh.diagonal);
    takeValues(solution, LinearSolver(std::move(system.matrix), std::move(system.wallCoupling), solution.discretisation,
                                      facts, LinearSolver::Use::Once, control)
                             .solve(system.rightHandSide, control));
    if (isLevelFree)
        settleLevel(solution, control);
}

Solution solve(Model model, const Control& control) {
    return solved(std::move(model), {}, control);
}

Solution solveFiner(const Solution& earlier, const Bisection& finer, const Control& control) {
    const auto findParts = [&](const Model& model) {
        PerSide<Surveys> parts;
        for (const Side side : bothSides)
            if (model.geometry().sharedMesh() == finer.mesh())
                parts[side] = earlier.discretisation.equation.surveys[side].refined(finer.ancestors(), model.problem(),
                                                                                    model.geometry(), control);
        return parts;
    };
    return solved(refinedModel(earlier.model, finer, control), findParts, control);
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

} // namespace ifelab
