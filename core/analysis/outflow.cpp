#include "core/analysis/outflow.h"

#include "core/analysis/dual_flow.h"
#include "core/assembly/integrals.h"
#include "core/assembly/weak_form.h"
#include "core/solution/traces.h"
#include <set>

namespace ifelab {
namespace {

/// -beta du/dn by the gradient of a facet's first piece, times the weights.
Vector flowsOn(const Solution& solution, const Facet& facet) {
    return -Trace(solution, facet, 0).flux * asVector(facet.rule.weights).array();
}

/// A fixed degree of freedom's function, on one Dirichlet wall.
struct Footprint {
    double measure = 0; ///< of the faces that hold its node
    double flow = 0;    ///< the integral of -beta du/dn times the function
};
using Footprints = std::map<Id, std::array<Footprint, wallNames.size()>>;

/// Returns the facets of one wall, with `count` points in each direction.
std::vector<Facet> facetsOfWall(const CutMesh& geometry, int wall, int count) {
    std::vector<Facet> facets;
    for (const Mesh::WallFace& face : geometry.mesh().wallFaces())
        if (face.wall == wall)
            std::ranges::move(geometry.facets(face.cell, face.face, count), std::back_inserter(facets));
    return facets;
}

/// Returns the places in a cell of the fixed degrees of freedom that lie on one of its faces.
std::vector<Id> fixedOn(const Space& space, Id cell, int face) {
    std::vector<Id> places;
    for (Id k = 0; k < countOf(space.ownDofs(cell)); ++k)
        if (space.constraints.isFixed(space.cellDofs[cell][k]) &&
            space.reference().isOnFace(k % space.reference().size(), face))
            places.push_back(k);
    return places;
}

/// The flow of a function on just one wall cancels from its share, so only faces beside another wall are integrated.
Footprints footprintsOf(const Solution& solution) {
    const Space& space = solution.space();
    const std::vector<Mesh::WallFace> faces = solution.model.problem().dirichletFaces(*space.mesh);
    Footprints footprints;
    for (const auto& [cell, face, wall] : faces)
        for (const Id k : fixedOn(space, cell, face))
            footprints[space.cellDofs[cell][k]].at(wall).measure += space.mesh->face(cell, face).measure();
    for (const auto& [cell, face, wall] : faces) {
        const std::span<const Id> dofs = space.cellDofs[cell];
        const std::vector<Id> places = fixedOn(space, cell, face);
        const auto isOnSeveralWalls = [&](Id k) {
            return std::ranges::count_if(footprints[dofs[k]], [](const Footprint& each) { return each.measure > 0; }) >
                   1;
        };
        if (std::ranges::none_of(places, isOnSeveralWalls))
            continue;
        for (const Facet& facet : solution.discretisation.form.geometry->facets(cell, face, space.degree + 1)) {
            const Vector moments =
                space.piece(cell, facet.pieces[0]).moments(facet.rule.points, flowsOn(solution, facet));
            for (const Id k : places)
                footprints[dofs[k]].at(wall).flow += moments[k];
        }
    }
    return footprints;
}

/// The residual in the row of a fixed degree of freedom flows through its wall. Where several walls meet, each takes
/// the flow of its own gradient, and a share of the rest.
void addReactions(const Solution& solution, const Vector& residuals, std::vector<double>& walls,
                  std::vector<double>& gross) {
    for (const auto& [dof, footprints] : footprintsOf(solution)) {
        Footprint total;
        for (const Footprint& each : footprints)
            total = {total.measure + each.measure, total.flow + each.flow};
        for (std::size_t wall = 0; wall < footprints.size(); ++wall)
            if (const Footprint& own = footprints.at(wall); own.measure > 0) {
                const double flow = own.flow - (residuals[dof] + total.flow) * (own.measure / total.measure);
                walls[wall] += flow;
                gross[wall] += std::abs(flow);
            }
    }
}

/// What is known of a wall or a surface beside its flow.
struct WallSurvey {
    std::set<Side> meets;
    double lowest = infinity; ///< of its values, if it has a use for them
    double highest = -infinity;
    /// The sum over its faces of the size of their terms at u = 1.
    double conductance = 0;
};

std::vector<WallSurvey> surveyWalls(const Solution& solution) {
    constexpr double stiffnessOfAFace = 10;
    const Problem& problem = solution.model.problem();
    const CutMesh& geometry = solution.model.geometry();
    const Mesh& mesh = geometry.mesh();
    std::map<std::pair<int, Side>, std::pair<Rule, std::vector<double>>> middles; // with the sizes of their cells
    const auto add = [&](int wall, const Facet& facet) {
        auto& [rule, sizes] = middles[{wall, facet.sides[0]}];
        rule.add(facet.rule.points[0], facet.rule.measure(), facet.rule.normals[0]);
        sizes.push_back(mesh.size(facet.cells[0]));
    };
    for (const auto& [cell, face, wall] : mesh.wallFaces())
        for (const Facet& facet : geometry.facets(cell, face, 1))
            add(wall, facet);
    for (const Facet& facet : geometry.surfaces())
        add(surfaceNumberOf(facet.sides[1]), facet);
    std::vector<WallSurvey> surveys(surfaceNumberOf(Minus) + problem.materials.size());
    for (const auto& [place, samples] : middles) {
        const auto [wall, side] = place;
        const auto& [rule, sizes] = samples;
        WallSurvey& survey = surveys[wall];
        survey.meets.insert(side);
        if (problem.conditionOf(wall).kind == WallKind::Neumann)
            continue;
        const Vector values = whereDefined(problem.conditionOf(wall).value[side].unchecked(rule.points));
        survey.lowest = std::min(survey.lowest, values.minCoeff());
        survey.highest = std::max(survey.highest, values.maxCoeff());
        const Vector terms =
            problem.isDirichlet(wall)
                ? stiffnessOfAFace * whereDefined(problem.materials[side].conductivity().unchecked(rule.points))
                                         .cwiseQuotient(asVector(sizes))
                : problem.naturalCondition(wall, side, rule)[0];
        survey.conductance += terms.dot(asVector(rule.weights));
    }
    return surveys;
}

/// Finds anew the flow of each wall for which rounding may exceed 1e-4 of `gross`, the sum of the magnitudes of its
/// parts. A flow below a millionth of another needs no digits of its own. Returns for each wall whether it did.
std::vector<bool> rescueFromRounding(const Solution& solution, const std::vector<WallSurvey>& surveys,
                                     const std::vector<double>& gross, std::vector<double>& flows,
                                     const Control& control) {
    double largest = 0;
    for (const WallSurvey& survey : surveys)
        if (survey.conductance > 0)
            largest = std::max({largest, std::abs(survey.lowest), std::abs(survey.highest)});
    // Behind a resistance, the cut cells add up functions of very different values.
    for (Id dof = 0; dof < countOf(solution.space().dofs) && solution.model.setup.needs.resistance; ++dof)
        if (solution.space().dofs[dof].nodal)
            largest = std::max(largest, std::abs(solution.values[dof]));
    const double rounding = largest * (solution.iterations > 0 ? 1e-13 : 10 * epsilon);
    std::vector<bool> isRescued(surveys.size());
    for (int wall = 0; wall < countOf(surveys); ++wall) {
        const WallSurvey& survey = surveys[wall];
        isRescued[wall] = rounding * survey.conductance > 1e-4 * std::max(gross[wall], 1e-6 * std::ranges::max(gross));
        if (isRescued[wall])
            flows[wall] = outflowByDuality(solution, wall, (survey.lowest + survey.highest) / 2, control);
    }
    return isRescued;
}

/// The part of the outflow of a wall or a surface that is one side's. Where several sides meet a Dirichlet wall, each
/// takes the flow of its own gradient, and a share of the rest.
double shareOfOutflow(const Solution& solution, Side side, int wall, double flow) {
    const Problem& problem = solution.model.problem();
    const CutMesh& geometry = *solution.discretisation.form.loadGeometry;
    if (!problem.isDirichlet(wall)) {
        double sum = 0;
        for (const auto& [own, facet, isRough] : wallPartsOf(problem, geometry, solution.space().degree + 2)) {
            if (own != wall || facet.sides[0] != side)
                continue;
            const auto [transfer, inflow] = problem.naturalCondition(wall, side, facet.rule);
            sum += (transfer.cwiseProduct(Trace(solution, facet, 0).value.matrix()) - inflow)
                       .dot(asVector(facet.rule.weights));
        }
        return sum;
    }
    std::array<Footprint, 2> parts;
    for (const Facet& facet : facetsOfWall(geometry, wall, solution.space().degree + 1)) {
        parts[facet.sides[0] == side ? 0 : 1].measure += facet.rule.measure();
        parts[facet.sides[0] == side ? 0 : 1].flow += flowsOn(solution, facet).sum();
    }
    const auto& [own, rest] = parts;
    return own.flow + (flow - own.flow - rest.flow) * (own.measure / (own.measure + rest.measure));
}

/// The flows through the walls and the surfaces, by their numbers.
struct WallFlows {
    std::vector<double> flows;
    std::vector<WallSurvey> surveys;
    std::vector<bool> isDoubtful;
};

/// What leaves a material for the others: what it makes, less what it stores and what leaves it by the walls. Only the
/// flux on its borders can tell if a state has no rate of storing, since no step led to it, or if a wall's doubtful
/// flow would have to be shared.
double outflowOfSide(const Solution& solution, Side side, const WallFlows& walls, const Control& control) {
    const Problem& problem = solution.model.problem();
    const Equation& equation = solution.discretisation.equation;
    if (problem.partition->isVoid(side))
        return 0.0 - walls.flows[surfaceNumberOf(side)];
    const auto borders = [&](const Facet& facet) {
        return facet.onInterface() && std::ranges::count(facet.sides, side) > 0;
    };
    if (std::ranges::none_of(solution.model.geometry().interface(), borders) &&
        std::ranges::none_of(solution.model.geometry().surfaces(), borders))
        return 0;
    if (!problem.isSteady() && equation.inertia == 0)
        return outflowByTraces(solution, side);
    const Material& material = problem.materials[side];
    const Density net = [&](const PieceBatch& pieces) {
        return material.netSource(pieces.rule.points, valuesOn(solution.space(), solution.values, pieces),
                                  equation.inertia);
    };
    double sum = equation.furtherLoadOnSides.size() > 0 ? equation.furtherLoadOnSides[side] : 0;
    if (!material.source().isZero() || material.hasMass(equation.inertia))
        sum += integralsOf(solution.discretisation, 1, net, control, side)[0];
    for (int wall = 0; wall < countOf(problem.walls); ++wall) {
        const std::set<Side>& meets = walls.surveys[wall].meets;
        if (meets.contains(side) && meets.size() > 1 && walls.isDoubtful[wall])
            return outflowByTraces(solution, side);
        if (meets.contains(side))
            sum -= meets.size() > 1 ? shareOfOutflow(solution, side, wall, walls.flows[wall]) : walls.flows[wall];
    }
    return sum;
}

/// The one value of a Dirichlet wall, if it has just one.
std::optional<double> constantOn(const Model& model, int wall) {
    std::vector<double> values;
    for (const Facet& facet : facetsOfWall(model.geometry(), wall, 2))
        for (const double value : model.problem().boundaryValues(facet.sides[0], facet.rule.points))
            values.push_back(value);
    if (values.empty())
        return std::nullopt;
    const auto [least, most] = std::ranges::minmax(values);
    return most - least <= 1e-12 * std::abs(most) ? std::optional(most) : std::nullopt;
}

std::optional<double> effectiveConductivity(const Solution& solution, const Outflow& outflow) {
    const Problem& problem = solution.model.problem();
    const Needs& needs = solution.model.setup.needs;
    const auto isInsulated = std::mem_fn(&WallCondition::isInsulated);
    const int low = static_cast<int>(std::ranges::find_if_not(problem.walls, isInsulated) - problem.walls.begin());
    if (!problem.isSteady() || problem.hasReaction() || problem.hasSource() || needs.valueJump || needs.fluxJump ||
        std::ranges::any_of(problem.surfaces, [](const auto& each) { return !each.second.isInsulated(); }) ||
        std::ranges::count_if(problem.walls, isInsulated) != countOf(problem.walls) - 2 || low % 2 != 0 ||
        !problem.isDirichlet(low) || !problem.isDirichlet(low + 1))
        return std::nullopt;
    const std::array values{constantOn(solution.model, low), constantOn(solution.model, low + 1)};
    if (!values[0] || !values[1] || *values[0] == *values[1])
        return std::nullopt;
    const double length = problem.box.extent()[low / 2];
    const double area = problem.box.extent().head(problem.dimension).prod() / length;
    return (outflow.walls[low] - outflow.walls[low + 1]) / 2 * length / (area * (*values[1] - *values[0]));
}

} // namespace

/// The weak form, tested with the function 1.
Outflow outflowOf(const Solution& solution, const Control& control) {
    if (solution.isInitial())
        throw badInput(
            "step", "the state at t = 0 is given, and meets no equation to find an outflow from. Take a later step.");
    const Problem& problem = solution.model.problem();
    const Discretisation& discretisation = solution.discretisation;
    const Space& space = solution.space();
    WallFlows walls{{}, surveyWalls(solution), {}};
    walls.flows.resize(walls.surveys.size());
    std::vector<Id> cells = space.mesh->boundaryCells();
    std::ranges::copy_if(solution.model.geometry().cutCells(), std::back_inserter(cells),
                         [&](Id cell) { return space.isFree(cell); });
    sortUnique(cells);
    std::erase_if(cells, [&](Id cell) { return !space.constraints.isAnyFixed(space.cellDofs[cell]); });
    WeakForm form(problem, discretisation, Reach::Walls, control);
    form.addCells(cells, control);
    Vector residuals = Vector::Zero(solution.values.size());
    if (discretisation.equation.furtherLoad.size() > 0)
        residuals -= discretisation.equation.furtherLoad;
    std::vector<double> gross(walls.flows.size());
    for (const Block& block : form.blocks.all) {
        double flow = 0;
        block.multiply([&](Id dof) { return solution.values[dof]; }, 1,
                       [&](Id dof, double term) {
                           residuals[dof] += term;
                           flow += space.oneOf(dof) * term;
                       });
        if (block.wall != none) {
            walls.flows[block.wall] += flow;
            gross[block.wall] += std::abs(flow);
        }
    }
    addReactions(solution, residuals, walls.flows, gross);
    walls.isDoubtful = solution.isInterpolant
                           ? std::vector<bool>(gross.size())
                           : rescueFromRounding(solution, walls.surveys, gross, walls.flows, control.silent());
    const WallJumps& jumps = solution.model.wallJumps;
    for (const int wall : jumps.infiniteWalls)
        walls.isDoubtful[wall] = true;
    constexpr double noNumber = std::numeric_limits<double>::quiet_NaN();
    Outflow outflow{{walls.flows.begin(), walls.flows.begin() + countOf(problem.walls)},
                    jumps.isInterfaceInfinite ? noNumber : outflowOfSide(solution, Minus, walls, control),
                    {},
                    {}};
    for (std::size_t region = 0; region + 2 < problem.materials.size(); ++region)
        outflow.regions.push_back(outflowOfSide(solution, sideOfRegion(region), walls, control));
    for (const int wall : jumps.infiniteWalls)
        outflow.walls[wall] = noNumber;
    outflow.conductivity = effectiveConductivity(solution, outflow);
    return outflow;
}

} // namespace ifelab
