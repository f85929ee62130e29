#include "core/solvers/condition.h"

#include "core/algebra/dense.h"
#include "core/base/error.h"
#include "core/solvers/condensation.h"

#include <Spectra/SymEigsSolver.h>

namespace ifelab {
namespace {

constexpr Id lanczosVectors = 30;

/// A symmetric operator, with the names that Spectra asks for.
struct Operator {
    using Scalar = double;
    Eigen::Index size;
    std::function<Vector(const Vector&)> apply;

    Eigen::Index rows() const { return size; }
    Eigen::Index cols() const { return size; }
    void perform_op(const double* in, double* out) const { // NOLINT(readability-identifier-naming)
        Vector::Map(out, size) = apply(Vector::Map(in, size));
    }
};

double largestEigenvalue(Id size, const std::function<Vector(const Vector&)>& apply, const Control& control) {
    const double scale = apply(Vector::LinSpaced(size, 1, 2).array().square().sin())
                             .norm(); // Spectra's tolerances are absolute near zero
    Operator scaled{size, [&](const Vector& x) -> Vector {
                        control.check();
                        return apply(x) / scale;
                    }};
    Spectra::SymEigsSolver<Operator> solver(scaled, 1, lanczosVectors);
    solver.init();
    if (solver.compute(Spectra::SortRule::LargestAlge, 1000, 1e-4) < 1)
        throw unsolvable("", "the iteration for the condition number did not converge. Choose a coarser mesh.");
    return scale * solver.eigenvalues()[0];
}

} // namespace

double conditionNumber(const SparseMatrix& matrix, const Space& space, const Control& control) {
    const Id n = matrix.rows();
    if (n <= 2 * lanczosVectors) {
        Matrix dense(n, n);
        for (Id column = 0; column < n; ++column)
            dense.col(column) = matrix * Vector::Unit(n, column);
        return n == 0 ? 1 : conditionNumber(dense);
    }
    const SparseMatrix transpose = matrix.transposed(n, control);
    const Dissection dissection = dissect(
        matrix, [&](Id dof) { return space.dofs[dof].at; }, CuttingHint::of(*space.mesh), control);
    const std::unique_ptr<Factorisation> factors = luOf(matrix, transpose, dissection, control);
    const std::unique_ptr<Factorisation> transposeFactors = luOf(transpose, matrix, dissection, control);
    if (!factors || !transposeFactors)
        return infinity;
    return std::sqrt(largestEigenvalue(
               n, [&](const Vector& x) { return transpose * (matrix * x); }, control)) *
           std::sqrt(largestEigenvalue(
               n, [&](const Vector& x) { return factors->solve(transposeFactors->solve(x)); }, control));
}

} // namespace ifelab
