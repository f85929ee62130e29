#include "core/solution/free_level.h"

#include "core/assembly/integrals.h"
#include "core/assembly/weak_form.h"
#include "core/base/text.h"

namespace ifelab {
namespace {

bool isLevelFree(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    if (!problem.isSteady() ||
        std::ranges::any_of(problem.walls, [](const WallCondition& wall) { return wall.kind == WallKind::Dirichlet; }))
        return false;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, geometry, discretisation.space.degree + 2))
        if (!problem.naturalCondition(wall, facet.sides[0], facet.rule)[0].isZero(0))
            return false;
    return !problem.hasReaction() || integralsOf(discretisation, 1, massDensityOf(problem, 0), control)[0] == 0;
}

struct Balance {
    double made = 0;
    double leaving = 0;
    double gross = 0; ///< the sum of all the magnitudes
    bool hasRoughWall = false;

    void add(double& total, const Vector& density, const Rule& rule) {
        total += density.dot(asVector(rule.weights));
        gross += density.cwiseAbs().dot(asVector(rule.weights));
    }
};

/// Integrates the data by rules that are fine enough to judge the data, whatever the mesh.
Balance balanceOf(const Model& model, const Control& control) {
    const Problem& problem = model.problem();
    const int count = model.mesh().cellCount() > 20'000 ? 3 : problem.dimension == 2 ? 8 : 5;
    const auto [made, gross] = integralOf(model.geometry(), count, sourceOf(problem), control);
    Balance balance{made, 0, gross};
    for (const Facet& facet : model.geometry().interface())
        balance.add(balance.made, problem.contact.fluxJump(facet.rule.points, facet.rule.normals), facet.rule);
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, model.geometry(), count)) {
        balance.add(balance.leaving, -problem.naturalCondition(wall, facet.sides[0], facet.rule)[1], facet.rule);
        balance.hasRoughWall = balance.hasRoughWall || isRough;
    }
    return balance;
}

} // namespace

/// The spring acts on the stiffer side, whose level is the harder to find.
std::vector<Form::Term> springsFor(const Problem& problem, const Discretisation& discretisation,
                                   const Control& control) {
    if (!isLevelFree(problem, discretisation, control))
        return {};
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    std::pair<double, Id> stiffest{0, 0};
    for (const Side side : bothSides) {
        Id chosen = none;
        for (Id cell = 0; cell < space.mesh->cellCount() && (chosen == none || geometry.isCut(chosen)); ++cell)
            if (geometry.has(cell, side) && (chosen == none || !geometry.isCut(cell)))
                chosen = cell;
        if (chosen != none)
            stiffest = std::max(
                stiffest,
                {problem.materials[side].conductivity().at(geometry.piece(chosen, side, 1).points.front()), chosen});
    }
    const auto [beta, cell] = stiffest;
    const std::span<const Id> dofs = space.cellDofs[cell];
    const double stiffness = beta * std::pow(space.mesh->size(cell), problem.dimension - 2);
    Matrix matrix = Matrix::Zero(countOf(dofs), countOf(dofs));
    matrix(0, 0) = stiffness / std::pow(space.oneOf(dofs[0]), 2);
    return {{{dofs.begin(), dofs.end()}, matrix}};
}

void balanceLoad(const Model& model, Discretisation& discretisation, Vector& rightHandSide, const Control& control) {
    const Space& space = discretisation.space;
    const double excess = space.totalOf(rightHandSide);
    if (!model.problem().hasExact) {
        // The load has the better rule for a rough source, and the balance for all else.
        const auto [made, leaving, gross, hasRoughWall] = balanceOf(model, control);
        const bool isRough =
            std::ranges::any_of(discretisation.equation.rules, [](const auto& rules) { return !rules->empty(); });
        if (std::abs(made - leaving) > 1e-4 * gross &&
            std::abs(excess) > (isRough || (hasRoughWall && model.problem().dimension == 3) ? 3e-3 : 1e-4) * gross)
            throw badInput(
                "boundary",
                "no wall fixes the level of u, so all that the sources make must leave by the walls. But they make " +
                    roundedText(isRough ? excess + leaving : made) + ", and the walls' fluxes let out " +
                    roundedText(leaving + 0.0) + ". Make these equal, or give a wall a value or a transfer.");
    }
    const Vector volumes = momentsOf(
        discretisation, 1, [](const PieceBatch& pieces) -> Vector { return Vector::Ones(pieces.rule.size()); }, control,
        &discretisation.equation.furtherLoadOnMinus);
    discretisation.equation.furtherLoad = -excess / space.totalOf(volumes) * volumes;
    discretisation.equation.furtherLoadOnMinus *= -excess / space.totalOf(volumes);
    rightHandSide += space.constraints.condensed(discretisation.equation.furtherLoad);
}

void settleLevel(const Model& model, Discretisation& discretisation, Vector& values, const Control& control) {
    const Problem& problem = model.problem();
    const Space& space = discretisation.space;
    const Density excess = [&](const PieceBatch& pieces) {
        Vector difference = valuesOn(space, values, pieces);
        if (problem.hasExact)
            difference -= problem.exact[pieces.side](pieces.rule.points);
        return difference;
    };
    const double mean = integralOf(model.geometry(), space.degree + 2, excess, control)[0] /
                        problem.box.extent().head(problem.dimension).prod();
    for (Id dof = 0; dof < values.size(); ++dof)
        values[dof] -= mean * space.oneOf(dof);
    Equation& equation = discretisation.equation;
    for (const Form::Term& spring : equation.springs) // which stays slack
        equation.furtherLoad[spring.dofs[0]] += spring.matrix(0, 0) * values[spring.dofs[0]];
}

} // namespace ifelab
