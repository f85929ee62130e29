#include "core/solution/free_level.h"

#include "core/assembly/integrals.h"
#include "core/assembly/weak_form.h"
#include "core/base/disjoint_sets.h"
#include "core/base/text.h"

namespace ifelab {
namespace {

/// Returns a degree of freedom that the functions of a piece depend on.
Id dofIn(const Space& space, Id cell, int piece) {
    const Matrix& coefficients = space.piece(cell, piece).coefficients;
    Id column = 0;
    while (coefficients.col(column).isZero(0))
        ++column;
    return space.cellDofs[cell][column];
}

/// Joins the degrees of freedom of each connected part of the body. Without a void there is just one.
DisjointSets connectedPartsOf(const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    DisjointSets parts(space.dofCount());
    const auto joinAcross = [&](const Facet& facet) {
        parts.join(dofIn(space, facet.cells[0], facet.pieces[0]), dofIn(space, facet.cells[1], facet.pieces[1]));
    };
    std::ranges::for_each(geometry.interface(), joinAcross);
    for (Id cell = 0; cell < space.mesh->cellCount(); ++cell) {
        control.checkAt(cell);
        geometry.forPieces(cell, [&](int piece, Side) {
            const Matrix& coefficients = space.piece(cell, piece).coefficients;
            for (Id k = 0, first = dofIn(space, cell, piece); k < countOf(space.cellDofs[cell]); ++k)
                if (!geometry.isCut(cell) || !coefficients.col(k).isZero(0))
                    parts.join(first, space.cellDofs[cell][k]);
        });
        for (int face = 0; face < space.mesh->faceCount(cell) && !geometry.isVoid(cell); ++face) {
            const Id other = space.mesh->neighbour(cell, face);
            if (other < cell || geometry.isVoid(other))
                continue;
            if (geometry.isCut(cell) || geometry.isCut(other))
                std::ranges::for_each(geometry.facets(cell, face, 1), joinAcross);
            else
                parts.join(space.cellDofs[cell].front(), space.cellDofs[other].front());
        }
    }
    for (Id dof = countOf(space.dofs); dof < space.dofCount(); dof += space.constraints.groupSize())
        for (const Id unknown : space.constraints.unknownsOf(space.constraints.groupOf(dof)))
            parts.join(dof, unknown);
    return parts;
}

/// Returns a degree of freedom for each place at which something fixes the level of u.
std::vector<Id> heldDofs(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    std::vector<Id> held = space.constraints.fixedDofs();
    const auto hold = [&](const Facet& facet) { held.push_back(dofIn(space, facet.cells[0], facet.pieces[0])); };
    for (const auto& [cell, face, wall] : problem.dirichletFaces(*space.mesh))
        std::ranges::for_each(geometry.facets(cell, face, 1), hold);
    for (const Facet& facet : geometry.surfaces())
        if (problem.isDirichlet(surfaceNumberOf(facet.sides[1])))
            hold(facet);
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, geometry, space.degree + 2))
        if (!problem.naturalCondition(wall, facet.sides[0], facet.rule)[0].isZero(0))
            hold(facet);
    const Vector masses =
        problem.hasReaction() ? Vector(momentsOf(discretisation, 1, massDensityOf(problem, 0), control)) : Vector();
    for (Id dof = 0; dof < masses.size(); ++dof)
        if (masses[dof] != 0)
            held.push_back(dof);
    return held;
}

/// Tests each column of a load, on the unknowns or on all the degrees of freedom, with the function 1 on each island.
Matrix totalsOnIslands(const Discretisation& discretisation, const Matrix& loads) {
    const Equation& equation = discretisation.equation;
    Matrix totals = Matrix::Zero(countOf(equation.springs), loads.cols());
    for (Id dof = 0; dof < loads.rows(); ++dof)
        if (equation.islands[dof] != none)
            totals.row(equation.islands[dof]) += discretisation.space.oneOf(dof) * loads.row(dof);
    return totals;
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
        balance.add(balance.made, problem.contactOf(facet).fluxJump(facet.rule.points, facet.rule.normals), facet.rule);
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, model.geometry(), count)) {
        balance.add(balance.leaving, -problem.naturalCondition(wall, facet.sides[0], facet.rule)[1], facet.rule);
        balance.hasRoughWall = balance.hasRoughWall || isRough;
    }
    return balance;
}

/// For a box without voids. The load has the better rule for a rough source, and the balance for all else.
void requireBalancedBox(const Model& model, const Equation& equation, double excess, const Control& control) {
    const auto [made, leaving, gross, hasRoughWall] = balanceOf(model, control);
    const bool isRough = std::ranges::any_of(equation.rules, [](const auto& rules) { return !rules->empty(); });
    if (std::abs(made - leaving) > 1e-4 * gross &&
        std::abs(excess) > (isRough || (hasRoughWall && model.problem().dimension == 3) ? 3e-3 : 1e-4) * gross)
        throw badInput(
            "boundary",
            "no wall fixes the level of u, so all that the sources make must leave by the walls. But they make " +
                roundedText(isRough ? excess + leaving : made) + ", and the walls' fluxes let out " +
                roundedText(leaving + 0.0) + ". Make these equal, or give a wall a value or a transfer.");
}

/// The error names the datum that gives the island the most.
void requireBalancedIslands(const Model& model, const Discretisation& discretisation, const Vector& excesses,
                            const Control& control) {
    const Problem& problem = model.problem();
    const Space& space = discretisation.space;
    const std::vector<Id>& islands = discretisation.equation.islands;
    std::vector<std::map<std::string, double>> gross(excesses.size());
    std::vector<Point> places(excesses.size(), Point::Zero());
    const auto add = [&](Id cell, int piece, const Field& datum, const Rule& rule) {
        if (const Id island = islands[dofIn(space, cell, piece)]; island != none && !datum.isZero()) {
            gross[island][datum.key()] +=
                datum(rule.points, rule.normals).col(0).cwiseAbs().dot(asVector(rule.weights));
            places[island] = rule.points[rule.heaviest()];
        }
    };
    for (Id cell = 0; cell < model.mesh().cellCount(); ++cell) {
        control.checkAt(cell);
        model.geometry().forPieces(cell, [&](int piece, Side side) {
            const Rule* fine = discretisation.equation.rules[side]->of(cell, piece);
            add(cell, piece, problem.materials[side].source(),
                fine != nullptr ? *fine : model.geometry().piece(cell, piece, 2));
        });
    }
    for (const Facet& facet : model.geometry().interface())
        add(facet.cells[0], facet.pieces[0], problem.contactOf(facet).fluxJump, facet.rule);
    for (const auto& [wall, facet, isRough] : wallPartsOf(problem, model.geometry(), 3))
        add(facet.cells[0], facet.pieces[0], problem.conditionOf(wall).flux[facet.sides[0]], facet.rule);
    for (Id island = 0; island < excesses.size(); ++island) {
        double total = 0;
        for (const auto& [key, size] : gross[island])
            total += size;
        if (const Place place{places[island], problem.dimension};
            total > 0 && std::abs(excesses[island]) > 3e-3 * total)
            throw badInput(
                std::ranges::max_element(gross[island], {}, [](const auto& each) { return each.second; })->first,
                "nothing fixes the level of u in the part of the body near " + place.text() +
                    ", so all the heat that it gets must leave again. But it gains " + roundedText(excesses[island]) +
                    ". Balance its sources and fluxes, or give a wall or a void's surface beside it a value or a "
                    "transfer.")
                .at(place);
    }
}

} // namespace

/// A spring acts on the stiffest material of its island, whose level is the hardest to find, and in an uncut cell if it
/// can.
void holdIslands(const Problem& problem, Discretisation& discretisation, const Control& control) {
    const bool hasVoids = problem.partition->hasVoids();
    if (!problem.isSteady() ||
        (!hasVoids && std::ranges::count(problem.walls, WallKind::Dirichlet, &WallCondition::kind) > 0))
        return;
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    std::vector<Id> partOf(space.dofCount());
    if (DisjointSets parts = hasVoids ? connectedPartsOf(discretisation, control) : DisjointSets(0); hasVoids)
        for (Id dof = 0; dof < space.dofCount(); ++dof)
            partOf[dof] = parts.firstOf(dof);
    std::vector<bool> isHeld(partOf.size());
    for (const Id dof : heldDofs(problem, discretisation, control))
        isHeld[partOf[dof]] = true;
    std::map<std::pair<Id, Side>, std::pair<Id, int>> chosen; // a cell and a piece, for each part and side
    for (Id cell = 0; cell < space.mesh->cellCount(); ++cell) {
        geometry.forPieces(cell, [&](int piece, Side side) {
            if (const Id part = partOf[geometry.isCut(cell) ? dofIn(space, cell, piece) : space.cellDofs[cell][0]];
                !isHeld[part])
                if (auto& spot = chosen.try_emplace({part, side}, cell, piece).first->second;
                    geometry.isCut(spot.first) && !geometry.isCut(cell))
                    spot = {cell, piece};
        });
    }
    std::map<Id, std::tuple<double, Id, int>> stiffest;
    for (const auto& [key, spot] : chosen) {
        const double beta =
            problem.materials[key.second].conductivity().at(geometry.piece(spot.first, spot.second, 1).points.front());
        stiffest[key.first] = std::max(stiffest[key.first], {beta, spot.first, spot.second});
    }
    Equation& equation = discretisation.equation;
    std::vector<Id> islandOfPart(partOf.size(), none);
    for (const auto& [part, best] : stiffest) {
        const auto [beta, cell, piece] = best;
        const std::span<const Id> dofs = space.cellDofs[cell];
        const auto held =
            std::ranges::find_if(dofs, [&, own = part](Id dof) { return partOf[dof] == own && space.oneOf(dof) != 0; });
        Matrix matrix = Matrix::Zero(countOf(dofs), countOf(dofs));
        matrix(held - dofs.begin(), held - dofs.begin()) =
            beta * std::pow(space.mesh->size(cell), problem.dimension - 2) / std::pow(space.oneOf(*held), 2);
        islandOfPart[part] = countOf(equation.springs);
        equation.springs.push_back({{dofs.begin(), dofs.end()}, matrix});
    }
    for (Id dof = 0; dof < space.dofCount() && !stiffest.empty(); ++dof)
        equation.islands.push_back(islandOfPart[partOf[dof]]);
}

void balanceLoad(const Model& model, Discretisation& discretisation, Vector& rightHandSide, const Control& control) {
    const Space& space = discretisation.space;
    Equation& equation = discretisation.equation;
    const Vector excesses = totalsOnIslands(discretisation, rightHandSide);
    if (!model.problem().hasExact && model.problem().partition->hasVoids())
        requireBalancedIslands(model, discretisation, excesses, control);
    else if (!model.problem().hasExact)
        requireBalancedBox(model, equation, excesses[0], control);
    const Density one = [](const PieceBatch& pieces) -> Vector { return Vector::Ones(pieces.rule.size()); };
    const Vector sinks =
        -excesses.cwiseQuotient(totalsOnIslands(discretisation, momentsOf(discretisation, 1, one, control)));
    const Density sink = [&](const PieceBatch& pieces) {
        Vector values(pieces.rule.size());
        for (Id k = 0; k < countOf(pieces.cells); ++k) {
            const Id island = equation.islands[dofIn(space, pieces.cells[k], pieces.pieces[k])];
            pieces.rowsOf(k, values).setConstant(island == none ? 0 : sinks[island]);
        }
        return values;
    };
    equation.furtherLoad = momentsOf(discretisation, 1, sink, control, &equation.furtherLoadOnSides);
    rightHandSide += space.constraints.condensed(equation.furtherLoad);
}

void settleLevels(const Model& model, Discretisation& discretisation, Vector& values, const Control& control) {
    const Problem& problem = model.problem();
    const Space& space = discretisation.space;
    const Densities excessAndOne = [&](const PieceBatch& pieces) {
        Matrix columns = Matrix::Ones(pieces.rule.size(), 2);
        columns.col(0) = valuesOn(space, values, pieces);
        if (problem.hasExact)
            columns.col(0) -= problem.exact[pieces.side](pieces.rule.points);
        return columns;
    };
    const Matrix totals = totalsOnIslands(discretisation, momentsOf(discretisation, 2, excessAndOne, control));
    Equation& equation = discretisation.equation;
    for (Id dof = 0; dof < values.size(); ++dof)
        if (const Id island = equation.islands[dof]; island != none)
            values[dof] -= totals(island, 0) / totals(island, 1) * space.oneOf(dof);
    for (const Form::Term& spring : equation.springs) // which stays slack
        equation.furtherLoad(spring.dofs) += spring.matrix.diagonal().cwiseProduct(values(spring.dofs));
}

} // namespace ifelab
