#include "core/solution/solution.h"

#include "core/base/dense.h"
#include "core/base/stopwatch.h"
#include "core/solvers/linear_solver.h"
#include "core/space/readings.h"

namespace ifelab {
namespace {

/// Each face is read from the later of its cells.
void takeFaceMeans(Solution& solution, Id cell) {
    const Space& space = solution.space();
    const auto exact = [&](Side side, const Point& point) { return solution.model.problem().exact[side].at(point); };
    for (int face = 0; face < space.mesh->faceCount(cell); ++face)
        if (space.mesh->neighbour(cell, face) < cell)
            solution.values[space.cellDofs[cell][face]] =
                sumOver(readingsOf(space, *solution.discretisation.form.geometry, cell, face), exact);
}

void fitCell(Solution& solution, Id cell) {
    const Space& space = solution.space();
    const std::span<const Id> dofs = space.cellDofs[cell];
    Matrix rows(0, dofs.size() + 1);
    for (const Side side : bothSides) {
        const Rule& rule = solution.model.geometry().cut(cell).pieces[side];
        Matrix values = space.piece(cell, side).tabulate(rule.points);
        values.rightCols(1) = solution.model.problem().exact[side](rule.points) - values.rightCols(1);
        rows.conservativeResize(rows.rows() + rule.size(), Eigen::NoChange);
        rows.bottomRows(rule.size()) = asVector(rule.weights).cwiseSqrt().asDiagonal() * values;
    }
    const Vector fit = leastSquares(rows.leftCols(countOf(dofs)), rows.rightCols(1));
    for (Id k = 0; k < countOf(dofs); ++k)
        solution.values[dofs[k]] = fit[k];
}

} // namespace

Solution withoutSolving(Model model, const Control& control) {
    const Method& method = *model.setup.settings.method;
    requireSupport(method, model.setup.needs);
    control.report("Building the shape functions", 0.15);
    Solution solution;
    solution.discretisation = method.build(model.setup, control);
    solution.discretisation.form.hasFluxJump = model.setup.needs.fluxJump;
    solution.warnings = model.warnings;
    for (const Side side : bothSides) {
        const auto parts = std::make_shared<const LoadParts>(model.problem(), model.geometry(), side, control);
        solution.discretisation.form.loadParts[side] = parts;
        if (parts->warning())
            solution.warnings.push_back(*parts->warning());
    }
    solution.model = std::move(model);
    solution.values = Vector::Zero(countOf(solution.space().dofs));
    return solution;
}

Solution solve(Model model, const Control& control) {
    const Stopwatch stopwatch;
    Solution solution = withoutSolving(std::move(model), control);
    control.report("Assembling", 0.3);

    const LinearSolution found =
        solveSystem(assemble(solution.model.problem(), solution.discretisation, control), solution.model.problem(),
                    solution.discretisation, solution.model.scene.mesh.diagonal, control);
    solution.values.head(found.x.size()) = found.x;
    solution.values.tail(solution.space().fixedValues.size()) = solution.space().fixedValues;
    solution.solver = found.solver;
    solution.iterations = found.iterations;
    solution.warnings.insert(solution.warnings.end(), found.warnings.begin(), found.warnings.end());
    solution.seconds = solution.model.seconds + stopwatch.seconds();
    return solution;
}

Solution solve(const Scene& scene, const Control& control) {
    return solve(makeModel(scene, control), control);
}

Solution interpolate(Model model, const Control& control) {
    if (!model.problem().hasExact)
        throw badInput("minus.exact, plus.exact",
                       "there is no exact solution to interpolate. Give one for both sides.");
    const Stopwatch stopwatch;
    Solution solution = withoutSolving(std::move(model), control);
    const Space& space = solution.space();
    if (space.reference().unknown == ReferenceElement::Unknown::FaceMean)
        forEach(space.mesh->cellCount(), 256, control, [&](Id cell) { takeFaceMeans(solution, cell); });
    else
        forEach(countOf(space.dofs), 1024, control, [&](Id dof) {
            if (space.dofs[dof].nodal)
                solution.values[dof] = solution.model.problem().exact[space.dofs[dof].side].at(space.dofs[dof].at);
        });
    const std::vector<Id>& cells = solution.model.geometry().cutCells();
    forEach(countOf(cells), 8, control, [&](Id k) {
        if (!space.dofs[space.cellDofs[cells[k]].front()].nodal)
            fitCell(solution, cells[k]);
    });
    solution.isInterpolant = true;
    solution.solver = "interpolation";
    solution.seconds = solution.model.seconds + stopwatch.seconds();
    return solution;
}

Matrix Solution::evaluate(Side side, Points points) const {
    Matrix jets(points.size(), model.mesh().dimension() + 1);
    for (Id i = 0; i < countOf(points); ++i)
        space().evaluate(values, model.geometry().locate(side, points[i]), side, points.subspan(i, 1),
                         jets.middleRows(i, 1));
    return jets;
}

Probe Solution::probe(const Point& point) const {
    const Side side = model.geometry().sideAt(cellAt(model, point, "probe"), point);
    const Matrix jet = evaluate(side, Points(&point, 1));
    return {side == Minus, jet(0, 0), {jet(0, 1), jet(0, 2), jet.cols() > 3 ? jet(0, 3) : 0}};
}

} // namespace ifelab
