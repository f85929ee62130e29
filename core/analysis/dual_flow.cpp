#include "core/analysis/dual_flow.h"

#include "core/assembly/integrals.h"
#include "core/problem/wall_tiles.h"
#include "core/solution/traces.h"
#include "core/space/numbering.h"

namespace ifelab {
namespace {

double integralOn(const Rule& rule, const Eigen::ArrayXd& density) {
    return whereDefined(density).dot(asVector(rule.weights));
}

/// The solution less a constant, solved for as such, so that its small variations keep their digits.
Solution loweredSolution(Solution solution, double level, const Control& control) {
    if (level == 0)
        return solution;
    solution.model.setup.problem = std::make_shared<const Problem>(solution.model.problem().loweredBy(level));
    Discretisation& discretisation = solution.discretisation;
    setFixedValues(discretisation.space, solution.model.problem(), *discretisation.form.geometry);
    Vector load = -level * momentsOf(discretisation, 1,
                                     massDensityOf(solution.model.problem(), discretisation.equation.inertia), control);
    if (discretisation.equation.furtherLoad.size() > 0)
        load += discretisation.equation.furtherLoad;
    discretisation.equation.furtherLoad = std::move(load);
    findValues(solution, control);
    return solution;
}

Solution dualSolution(const Solution& solution, int wall, const Control& control) {
    Model model = solution.model;
    model.setup.problem = std::make_shared<const Problem>(model.problem().heldAtOne(wall));
    Solution dual = withoutSolving(std::move(model), control);
    dual.discretisation.equation.inertia = solution.discretisation.equation.inertia;
    findValues(dual, control);
    return dual;
}

/// The outflow is the residual of u, tested with w. This is the part of it that comes from the cells.
double sumOverCells(const Solution& u, const Solution& w, const Control& control) {
    const Problem& problem = u.model.problem();
    const Density net = [&](const PieceBatch& pieces) -> Vector {
        return problem.materials[pieces.side]
            .netSource(pieces.rule.points, valuesOn(u.space(), u.values, pieces), u.discretisation.equation.inertia)
            .cwiseProduct(valuesOn(w.space(), w.values, pieces));
    };
    const Density energy = [&](const PieceBatch& pieces) {
        return problem.materials[pieces.side].energyDensity(pieces.rule.points, jetsOn(u.space(), u.values, pieces),
                                                            jetsOn(w.space(), w.values, pieces));
    };
    const Vector& furtherLoad = u.discretisation.equation.furtherLoad;
    return integralsOf(u.discretisation, 1, net, control)[0] +
           (furtherLoad.size() > 0 ? furtherLoad.dot(w.values) : 0) -
           integralOf(*u.discretisation.form.geometry, pointsForLoad(u.space()), energy, control)[0];
}

/// The part from the interface, in the form of Juntunen and Stenberg.
double sumOverInterface(const Solution& u, const Solution& w) {
    const Form& form = u.discretisation.form;
    double sum = 0;
    for (const Facet& facet : form.fluxJumpInterface()) {
        const InterfaceTraces a(u, facet);
        const InterfaceTraces b(w, facet);
        sum += integralOn(facet.rule, a.fluxDatum * (a.shareOfMinus * b.sides[Plus].value +
                                                     (1 - a.shareOfMinus) * b.sides[Minus].value));
        if (form.interfaceTerms)
            sum -= integralOn(facet.rule, (a.penalty * a.jump * b.jump - a.flux * b.jump - a.jump * b.flux -
                                           a.resistance * a.flux * b.flux) /
                                              (1 + a.penalty * a.resistance));
    }
    return sum;
}

/// The part from the faces across which the functions jump.
double sumOverFaces(const Solution& u, const Solution& w) {
    const Form& form = u.discretisation.form;
    const Mesh& mesh = form.geometry->mesh();
    const auto isListed = [&](Id cell) { return form.faces == Form::Faces::All || form.geometry->isCut(cell); };
    double sum = 0;
    for (Id cell = 0; cell < mesh.cellCount() && form.faces != Form::Faces::None; ++cell) {
        for (int face = 0; face < mesh.faceCount(cell) && isListed(cell); ++face) {
            if (const Id other = mesh.neighbour(cell, face); other == none || (other < cell && isListed(other)))
                continue;
            for (const Facet& facet : form.geometry->facets(cell, face, u.space().degree + 1)) {
                const std::array a{Trace(u, facet, 0), Trace(u, facet, 1)};
                const std::array b{Trace(w, facet, 0), Trace(w, facet, 1)};
                if (!facet.onInterface())
                    sum += integralOn(facet.rule, (a[0].flux + a[1].flux) * (b[0].value - b[1].value) +
                                                      (b[0].flux + b[1].flux) * (a[0].value - a[1].value)) /
                           2;
            }
        }
    }
    return sum;
}

/// The part from the walls and the surfaces, where w is replaced by what it misses of its data.
double sumOverWalls(const Solution& u, const Solution& w, int held) {
    const Problem& problem = u.model.problem();
    const CutMesh& geometry = *u.discretisation.form.geometry;
    const Mesh& mesh = geometry.mesh();
    double sum = 0;
    const auto add = [&](int wall, const Facet& facet) {
        const Trace a(u, facet, 0);
        const Trace b(w, facet, 0);
        const Eigen::ArrayXd missed = b.value - (wall == held ? 1 : 0);
        if (problem.isDirichlet(wall)) {
            sum += integralOn(facet.rule, a.flux * missed + b.flux * (a.value - problem.givenValuesOn(facet).array()));
        } else {
            const auto [transfer, inflow] = problem.naturalCondition(wall, facet.sides[0], facet.rule);
            sum += integralOn(facet.rule, (inflow.array() - transfer.array() * a.value) * missed);
        }
    };
    for (const auto& [cell, face, wall] : mesh.wallFaces())
        for (const Facet& facet :
             geometry.facets(cell, face, u.space().degree + 2, wallTiles(problem, mesh, cell, face)))
            add(wall, facet);
    for (const Facet& facet : geometry.surfaces())
        add(surfaceNumberOf(facet.sides[1]), facet);
    return sum;
}

} // namespace

double outflowByDuality(const Solution& solution, int wall, double level, const Control& control) {
    const Solution u = loweredSolution(solution, level, control);
    const Solution w = dualSolution(solution, wall, control);
    return sumOverCells(u, w, control) + sumOverInterface(u, w) + sumOverFaces(u, w) + sumOverWalls(u, w, wall);
}

double outflowByTraces(const Solution& solution, Side side) {
    double sum = 0;
    for (const Facet& facet : solution.discretisation.form.geometry->interface()) {
        if (!facet.onInterface() || std::ranges::count(facet.sides, side) == 0)
            continue;
        const InterfaceTraces traces(solution, facet);
        const Eigen::ArrayXd flux =
            (traces.flux - traces.penalty * traces.jump) / (1 + traces.penalty * traces.resistance);
        sum += facet.sides[0] == side ? -integralOn(facet.rule, flux + (1 - traces.shareOfMinus) * traces.fluxDatum)
                                      : integralOn(facet.rule, flux - traces.shareOfMinus * traces.fluxDatum);
    }
    for (const Facet& facet : solution.model.geometry().surfaces())
        if (facet.sides[0] == side)
            sum -= integralOn(facet.rule, Trace(solution, facet, 0).flux);
    return sum;
}

} // namespace ifelab
