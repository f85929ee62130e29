#include "core/solution/interpolation.h"

#include "core/algebra/dense.h"
#include "core/runtime/stopwatch.h"
#include "core/space/readings.h"

namespace ifelab {
namespace {

/// A side's formula need not be defined at those of its nodes that lie beyond it.
double valueNear(const Problem& problem, const std::vector<Field>& function, Side side, const Point& point) {
    try {
        return function[side].at(point);
    } catch (const Error&) {
        const std::vector<Point> anchors =
            problem.partition->levelSetOf(side)->anchorsIn(std::min(side, Plus), Points(&point, 1), problem.skin());
        return function[side].at(anchors.empty() ? point : anchors[0]);
    }
}

/// Each face is read from the later of its cells.
void takeNodalValues(Solution& solution, const std::vector<Field>& function, const Control& control) {
    const Space& space = solution.space();
    const auto value = [&](Side side, const Point& point) {
        return valueNear(solution.model.problem(), function, side, point);
    };
    if (space.reference().unknown != ReferenceElement::Unknown::FaceMean)
        return forEach(countOf(space.dofs), 1024, control, [&](Id dof) {
            if (space.dofs[dof].nodal)
                solution.values[dof] = value(space.dofs[dof].side, space.dofs[dof].at);
        });
    forEach(space.mesh->cellCount(), 256, control, [&](Id cell) {
        for (int face = 0; face < space.mesh->faceCount(cell); ++face)
            if (space.mesh->neighbour(cell, face) < cell)
                solution.values[space.cellDofs[cell][face]] =
                    sumOver(readingsOf(space, *solution.discretisation.form.geometry, cell, face), value);
    });
}

void fitCell(Solution& solution, Id cell) {
    const Space& space = solution.space();
    const std::span<const Id> dofs = space.ownDofs(cell);
    Matrix rows(0, space.cellDofs[cell].size() + 1);
    solution.model.geometry().forPieces(cell, [&](int piece, Side side) {
        const Rule& rule = solution.model.geometry().cut(cell).pieces[piece];
        Matrix values = space.piece(cell, piece).tabulate(rule.points);
        values.rightCols(1) = solution.model.problem().exact[side](rule.points) - values.rightCols(1);
        rows.conservativeResize(rows.rows() + rule.size(), Eigen::NoChange);
        rows.bottomRows(rule.size()) =
            (asVector(rule.weights) / (space.isFree(cell) ? rule.measure() : 1)).cwiseSqrt().asDiagonal() * values;
    });
    const Vector fit = leastSquares(rows.leftCols(countOf(dofs)), rows.rightCols(1));
    for (Id k = 0; k < countOf(dofs); ++k)
        solution.values[dofs[k]] = fit[k];
}

/// What a tiny piece leaves undetermined stays level.
void fitKnownFunction(Solution& solution, Id cell, int number, Side side) {
    Space& space = solution.discretisation.space;
    const Rule& rule = solution.model.geometry().cut(cell).pieces[number];
    const Vector shares = asVector(rule.weights) / rule.measure();
    const Vector values = solution.model.problem().initial[side](rule.points);
    const double mean = values.dot(shares);
    const int size = space.monomials().size();
    const Matrix identity = Matrix::Identity(size, size);
    const Piece piece = space.piece(cell, number);
    Matrix rows(rule.size() + size, size);
    rows << shares.cwiseSqrt().asDiagonal() *
                Piece{piece.monomials, piece.frame, identity, piece.chart}.tabulate(rule.points),
        1e-8 * identity;
    Vector data = Vector::Zero(rows.rows());
    data.head(rule.size()) = shares.array().sqrt() * (values.array() - mean);
    Vector known = leastSquares(rows, data) + mean * identity.col(0);
    for (Id k = 0; const Id dof : space.cellDofs[cell])
        known -= solution.values[dof] * piece.coefficients.col(k++);
    space.element(cell).coefficients[number].rightCols(1) = known;
}

/// Sets the nodal values, and then lets `inCutCell` finish each cut cell.
Solution interpolated(Model model, const std::vector<Field> Problem::*function, const Control& control,
                      void (*inCutCell)(Solution&, Id)) {
    const Stopwatch stopwatch;
    Solution solution = withoutSolving(std::move(model), control);
    solution.discretisation.equation.inertia = 0; // there are no earlier states to set against it
    takeNodalValues(solution, solution.model.problem().*function, control);
    solution.space().constraints.setDependent(solution.values);
    const std::vector<Id>& cells = solution.model.geometry().cutCells();
    forEach(countOf(cells), 8, control, [&](Id k) { inCutCell(solution, cells[k]); });
    solution.seconds = solution.model.seconds + stopwatch.seconds();
    return solution;
}

} // namespace

Solution interpolate(Model model, const Control& control) {
    if (!model.problem().hasExact)
        throw badInput("minus.exact, plus.exact",
                       "there is no exact solution to interpolate. Give one for both sides.");
    Solution solution = interpolated(std::move(model), &Problem::exact, control, [](Solution& own, Id cell) {
        const std::span<const Id> dofs = own.space().ownDofs(cell);
        if (!dofs.empty() && own.space().constraints.isUnknown(dofs[0]) && !own.space().dofs[dofs[0]].nodal)
            fitCell(own, cell);
    });
    solution.isInterpolant = true;
    solution.solver = "interpolation";
    return solution;
}

Solution initialState(Model model, const Control& control) {
    Solution solution = interpolated(std::move(model), &Problem::initial, control, [](Solution& own, Id cell) {
        if (!own.space().isStandard(cell))
            own.model.geometry().forPieces(cell,
                                           [&](int piece, Side side) { fitKnownFunction(own, cell, piece, side); });
    });
    solution.solver = "the initial state";
    return solution;
}

} // namespace ifelab
