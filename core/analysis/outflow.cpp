#include "core/analysis/outflow.h"

#include "core/assembly/wall_terms.h"
#include "core/assembly/weak_form.h"

namespace ifelab {
namespace {

/// -beta du/dn by the gradient of a facet's first piece, times the weights. Beta need not be defined beyond a chord.
Vector flowsOn(const Solution& solution, const Facet& facet) {
    const Rule& rule = facet.rule;
    const int dimension = solution.model.mesh().dimension();
    Matrix jets(rule.size(), dimension + 1);
    solution.space().evaluate(solution.values, facet.cells[0], facet.sides[0], rule.points, jets);
    Vector flows = solution.model.problem().beta[facet.sides[0]].unchecked(rule.points);
    for (Id i = 0; i < rule.size(); ++i)
        flows[i] = std::isfinite(flows[i])
                       ? -flows[i] * rule.weights[i] * jets.row(i).tail(dimension).dot(rule.normals[i].head(dimension))
                       : 0;
    return flows;
}

/// A fixed degree of freedom's function, on one Dirichlet wall.
struct Footprint {
    double measure = 0; ///< of the faces that hold its node
    double flow = 0;    ///< the integral of -beta du/dn times the function
};
using Footprints = std::vector<std::array<Footprint, wallNames.size()>>;

/// Calls visit(cell, face, wall) for each face in a Dirichlet wall.
template <class Visit>
void forDirichletFaces(const Problem& problem, const Mesh& mesh, const Visit& visit) {
    for (const Id cell : mesh.boundaryCells())
        for (int face = 0; face < mesh.faceCount(cell); ++face)
            if (const int wall = mesh.wallOf(cell, face); problem.isDirichlet(wall))
                visit(cell, face, wall);
}

/// Calls visit(k, fixed) with the place in the cell, and among the fixed ones, of each that the face holds.
template <class Visit>
void forFixedOn(const Space& space, Id cell, int face, const Visit& visit) {
    for (Id k = 0; k < countOf(space.cellDofs[cell]); ++k)
        if (const Id dof = space.cellDofs[cell][k];
            dof >= space.freeCount && space.reference().isOnFace(k % space.reference().size(), face))
            visit(k, dof - space.freeCount);
}

/// The flow of a function on just one wall cancels from its share, so only faces beside another wall are integrated.
Footprints footprintsOf(const Solution& solution) {
    const Space& space = solution.space();
    const Mesh& mesh = *space.mesh;
    Footprints footprints(space.fixedValues.size());
    forDirichletFaces(solution.model.problem(), mesh, [&](Id cell, int face, int wall) {
        const double measure = mesh.face(cell, face).measure();
        forFixedOn(space, cell, face, [&](Id, Id fixed) { footprints[fixed].at(wall).measure += measure; });
    });
    forDirichletFaces(solution.model.problem(), mesh, [&](Id cell, int face, int wall) {
        bool isShared = false;
        forFixedOn(space, cell, face, [&](Id, Id fixed) {
            const auto isHeld = [](const Footprint& each) { return each.measure > 0; };
            isShared = isShared || std::ranges::count_if(footprints[fixed], isHeld) > 1;
        });
        if (!isShared)
            return;
        for (const Facet& facet : solution.discretisation.form.geometry->facets(cell, face, space.degree + 1)) {
            const Vector moments =
                space.piece(cell, facet.sides[0]).moments(facet.rule.points, flowsOn(solution, facet));
            forFixedOn(space, cell, face, [&](Id k, Id fixed) { footprints[fixed].at(wall).flow += moments[k]; });
        }
    });
    return footprints;
}

/// What is left in the row of a fixed unknown flows through its wall. Where several walls meet, each takes the flow of
/// its own gradient, and a share of the rest.
void addReactions(const Solution& solution, const Vector& residuals, std::vector<double>& walls) {
    const Footprints footprints = footprintsOf(solution);
    for (Id k = 0; k < residuals.size(); ++k) {
        Footprint total;
        for (const Footprint& each : footprints[k])
            total = {total.measure + each.measure, total.flow + each.flow};
        for (std::size_t wall = 0; wall < walls.size(); ++wall)
            if (const Footprint& own = footprints[k].at(wall); own.measure > 0)
                walls[wall] += own.flow - (residuals[k] + total.flow) * (own.measure / total.measure);
    }
}

/// The part of the walls' outflows that is the minus side's. Where the interface meets a Dirichlet wall, each side
/// takes the flow of its own gradient, and a share of the rest.
double outflowOfMinus(const Solution& solution, const std::vector<double>& walls) {
    const Problem& problem = solution.model.problem();
    const CutMesh& geometry = *solution.discretisation.form.loadGeometry;
    const Mesh& mesh = geometry.mesh();
    std::vector<PerSide<Footprint>> parts(walls.size());
    std::vector<bool> meetsMinus(walls.size());
    forDirichletFaces(problem, mesh, [&](Id cell, int, int wall) {
        meetsMinus[wall] = meetsMinus[wall] || geometry.has(cell, Minus);
    });
    forDirichletFaces(problem, mesh, [&](Id cell, int face, int wall) {
        if (!meetsMinus[wall])
            return;
        for (const Facet& facet : geometry.facets(cell, face, solution.space().degree + 1)) {
            parts[wall][facet.sides[0]].measure += facet.rule.measure();
            parts[wall][facet.sides[0]].flow += flowsOn(solution, facet).sum();
        }
    });
    double sum = 0;
    for (std::size_t wall = 0; wall < walls.size(); ++wall)
        if (const auto& [minus, plus] = parts[wall]; minus.measure > 0)
            sum +=
                minus.flow + (walls[wall] - minus.flow - plus.flow) * (minus.measure / (minus.measure + plus.measure));
    for (const auto& [wall, facet, isRough] : WallTerms::partsOf(problem, geometry, solution.space().degree + 2)) {
        if (facet.sides[0] == Plus)
            continue;
        const auto [transfer, inflow] = problem.naturalCondition(wall, Minus, facet.rule);
        Matrix jets(facet.rule.size(), problem.dimension + 1);
        solution.space().evaluate(solution.values, facet.cells[0], Minus, facet.rule.points, jets);
        sum += (transfer.cwiseProduct(jets.col(0)) - inflow).dot(asVector(facet.rule.weights));
    }
    return sum;
}

/// What the minus side makes, less what it stores and what leaves it by the walls. A state that no step led to has no
/// rate of storing, and only its gradient can tell.
double outflowOfInterface(const Solution& solution, const CellTerms& cells, const std::vector<double>& walls,
                          const Control& control) {
    const Equation& equation = solution.discretisation.equation;
    const std::vector<Facet>& facets = solution.model.geometry().interface();
    if (!facets.empty() && (solution.model.problem().isSteady() || equation.inertia > 0))
        return cells.netSource(Minus, solution.values, control) + equation.furtherLoadOnMinus -
               outflowOfMinus(solution, walls);
    double sum = 0;
    for (const Facet& facet : facets)
        sum += flowsOn(solution, facet).sum();
    return sum;
}

/// The one value of a Dirichlet wall, if it has just one.
std::optional<double> constantOn(const Model& model, int wall) {
    std::vector<double> values;
    forDirichletFaces(model.problem(), model.mesh(), [&](Id cell, int face, int own) {
        for (const Facet& facet : own == wall ? model.geometry().facets(cell, face, 2) : std::vector<Facet>())
            for (const double value : model.problem().boundaryValues(facet.sides[0], facet.rule.points))
                values.push_back(value);
    });
    const auto [least, most] = std::ranges::minmax(values);
    return most - least <= 1e-12 * std::abs(most) ? std::optional(most) : std::nullopt;
}

bool isInsulated(const WallCondition& wall) {
    return wall.kind != WallKind::Dirichlet && std::ranges::all_of(bothSides, [&](Side side) {
               return wall.flux[side].isZero() && (wall.kind == WallKind::Neumann || wall.transfer[side].isZero());
           });
}

std::optional<double> effectiveConductivity(const Solution& solution, const Outflow& outflow) {
    const Problem& problem = solution.model.problem();
    const Needs& needs = solution.model.setup.needs;
    const int low = static_cast<int>(std::ranges::find_if_not(problem.walls, isInsulated) - problem.walls.begin());
    if (!problem.isSteady() || problem.hasReaction() || !problem.source[Minus].isZero() ||
        !problem.source[Plus].isZero() || needs.valueJump || needs.fluxJump ||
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
    Outflow outflow{std::vector<double>(problem.walls.size()), 0, {}};

    std::vector<Id> cells = space.mesh->boundaryCells();
    std::erase_if(cells, [&](Id cell) { return std::ranges::max(space.cellDofs[cell]) < space.freeCount; });
    const WeakForm form(problem, discretisation, Reach::Walls, control);
    const Blocks blocks(form, cells);
    Vector residuals = Vector::Zero(space.fixedValues.size());
    if (discretisation.equation.furtherLoad.size() > 0)
        residuals -= discretisation.equation.furtherLoad.tail(residuals.size());
    blocks.forResiduals(solution.values, control, [&](Id block, std::span<const double> residual) {
        const int wall = blocks.wallOf(block);
        for (std::size_t i = 0; i < residual.size(); ++i) {
            const Id dof = blocks.dofs(block)[i];
            if (dof >= space.freeCount)
                residuals[dof - space.freeCount] += residual[i];
            if (wall != none)
                outflow.walls[wall] += space.oneOf(dof) * residual[i];
        }
    });
    addReactions(solution, residuals, outflow.walls);

    outflow.interface = outflowOfInterface(solution, form.cells, outflow.walls, control);
    outflow.conductivity = effectiveConductivity(solution, outflow);
    return outflow;
}

} // namespace ifelab
