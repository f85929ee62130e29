#include "core/solvers/linear_solver.h"

#include "core/base/text.h"
#include "core/solvers/condensation.h"
#include "core/solvers/conjugate_gradients.h"
#include "core/solvers/multigrid.h"
#include "core/solvers/rounding.h"

namespace ifelab {
namespace {

std::vector<Id> dofsNearInterface(const Discretisation& discretisation) {
    std::vector<Id> dofs;
    for (const Facet& facet : discretisation.form.loadGeometry->interface())
        for (const Id dof : discretisation.space.cellDofs[facet.cells[0]])
            if (dof < discretisation.space.freeCount)
                dofs.push_back(dof);
    return dofs;
}

void checkRounding(double uncertainty, LinearSolution& solution) {
    if (uncertainty > 1e-6)
        solution.warnings.emplace_back(
            "ill-conditioned", "",
            "The matrix is so ill-conditioned that " +
                (uncertainty > 0.1
                     ? "the solution may be mere rounding. A contrast of 1e8 already acts like an infinite one."
                     : "rounding may change the solution by " + scientificText(uncertainty, 0) + " of its size."),
            "Choose a lower degree or contrast, or another mesh.", Help{{}, {{Remedy::LowerDegree}}});
}

/// Gives nothing where iteration is not the better way, or fails.
std::optional<LinearSolution> iterate(const LinearSystem& system, const Discretisation& discretisation,
                                      Diagonal diagonal, const Control& control) {
    const Space& space = discretisation.space;
    if (!discretisation.form.isSymmetric() ||
        !prefersIteration(space.freeCount, space.mesh->dimension(), space.degree, discretisation.suitsMultigrid))
        return std::nullopt;
    const auto run = [&](const char* name, const Preconditioner& precondition,
                         int mostIterations) -> std::optional<LinearSolution> {
        const double tolerance = space.degree == 1 ? 1e-10 : 1e-12;
        std::optional<Iterate> found =
            conjugateGradients(system.matrix, system.rightHandSide, precondition, tolerance, mostIterations, control);
        if (!found)
            return std::nullopt;
        LinearSolution solution{std::move(found->x), name, found->iterations, {}};
        const auto roughly = [&](const Vector& b) {
            const std::optional<Iterate> other =
                conjugateGradients(system.matrix, b, precondition, 1e-4, mostIterations, control);
            return other ? std::optional(other->x) : std::nullopt;
        };
        const double sensitivity = sensitivityToRounding(system.matrix.heads, system.matrix.firsts, space, roughly);
        checkRounding(sensitivity > 1e-4 ? sensitivity : 0, solution); // it errs a hundredfold on the high side
        return solution;
    };
    if (discretisation.suitsMultigrid) {
        Multigrid multigrid(system.matrix, space, diagonal, dofsNearInterface(discretisation), control);
        control.report("Iterating", 0.6);
        if (multigrid.isDefinite())
            return run(
                "multigrid", [&](const Vector& b, Vector& x) { multigrid.apply(b, x); }, 200);
    } else if (discretisation.preconditioner) {
        if (const std::unique_ptr<Factorisation> factors = choleskyOf(discretisation.preconditioner(space)))
            return run(
                "conjugate gradients", [&](const Vector& b, Vector& x) { x = factors->solve(b); }, 3000);
    }
    return std::nullopt;
}

/// The pattern is symmetric already.
SparseMatrix symmetricPart(const SparseMatrix& matrix) {
    SparseMatrix sum = matrix.transposed(matrix.rows());
    for (std::size_t k = 0; k < sum.values.size(); ++k)
        sum.values[k] = (sum.values[k] + matrix.values[k]) / 2;
    return sum;
}

std::string advice(const Form& form) {
    return form.stabilisingKey.empty() ? "Choose another mesh or a lower contrast."
                                       : "Raise " + form.stabilisingKey + ", or choose a finer mesh.";
}

std::vector<Remedy> remedies(const Form& form) {
    std::vector<Remedy> all;
    for (const std::string& word : split(form.stabilisingKey, ' '))
        if (word.starts_with("method."))
            all.push_back({Remedy::RaiseOption, word.substr(word.find('.') + 1)});
    all.push_back({Remedy::FinerMesh});
    return all;
}

LinearSolution factoriseAndSolve(LinearSystem& system, const Problem& problem, const Discretisation& discretisation,
                                 const Control& control) {
    const Form& form = discretisation.form;
    const SparseMatrix matrix = std::move(system.matrix).expanded();

    LinearSolution result{{}, "Cholesky", 0, {}};
    const Dissection dissection = dissect(matrix, discretisation.space);
    const auto cholesky =
        [&](const SparseMatrix& symmetric) { // in 3D the fronts are large, and CHOLMOD needs less memory for them
            return discretisation.space.mesh->dimension() == 2 ? condensationOf(symmetric, dissection, control)
                                                               : choleskyOf(symmetric, dissection.order);
        };
    std::unique_ptr<Factorisation> factors = form.isSymmetric() ? cholesky(matrix) : cholesky(symmetricPart(matrix));
    control.check();
    if (!factors)
        result.warnings.emplace_back(
            "indefinite", "",
            "The matrix is not positive definite, so the method is unstable here and this solution "
            "may be far from the true one.",
            advice(form), Help{{}, remedies(form)});
    if (!factors || !form.isSymmetric()) {
        factors.reset();
        factors = luOf(matrix);
        result.solver = "LU";
    }
    // The size of a step of refinement shows how much of the solution is rounding.
    double change = infinity;
    if (factors) {
        const LevelledResidual residual(problem, discretisation);
        result.x = factors->solve(system.rightHandSide);
        for (int step = 0; step < (residual.hasInclusions() ? 3 : 1) && change > 1e-7; ++step) {
            const Vector correction = factors->solve(residual(matrix, system, result.x));
            result.x += correction;
            change = correction.isZero(0) ? 0 : correction.stableNorm() / result.x.stableNorm();
        }
    }
    if (!(change < 0.1))
        throw unsolvable("method", "the matrix is singular to working precision, so there is no solution to show. " +
                                       advice(form))
            .offering(remedies(form));
    // Each step shrinks the error by the sensitivity. Near 1, a small step proves nothing.
    const double sensitivity =
        sensitivityToRounding(matrix, {}, discretisation.space, [&](const Vector& b) { return factors->solve(b); });
    checkRounding(sensitivity > 0.05 ? sensitivity : change, result);
    return result;
}

} // namespace

bool prefersIteration(double unknowns, int dimension, int degree, bool multigrid) {
    if (dimension == 3)
        return unknowns > 3000;
    return multigrid && degree == 1 && unknowns > 8000;
}

LinearSolution solveSystem(LinearSystem system, const Problem& problem, const Discretisation& discretisation,
                           Diagonal diagonal, const Control& control) {
    if (system.matrix.rows() == 0)
        return {{}, "none", 0, {}};
    if (!std::isfinite(asVector(system.matrix.heads.values).sum() + system.rightHandSide.sum()))
        throw unsolvable("method", "the system overflows the range of numbers. Scale beta and the data nearer to 1.");
    control.report("Solving", 0.6);
    if (std::optional<LinearSolution> solution = iterate(system, discretisation, diagonal, control))
        return std::move(*solution);
    control.report("Factorising", 0.65);
    return factoriseAndSolve(system, problem, discretisation, control);
}

} // namespace ifelab
