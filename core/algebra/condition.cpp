#include "core/algebra/condition.h"

#include "core/algebra/dense.h"
#include "core/algebra/factorisation.h"

#include <Spectra/SymEigsSolver.h>

namespace ifelab {
namespace {

constexpr Id lanczosVectors = 30;

/// A symmetric operator, with the names that Spectra asks for.
struct SpectraOperator {
    using Scalar = double;
    Eigen::Index size;
    std::function<Vector(const Vector&)> apply;

    Eigen::Index rows() const { return size; }
    Eigen::Index cols() const { return size; }
    void perform_op(const double* in, double* out) const { // NOLINT(readability-identifier-naming)
        Vector::Map(out, size) = apply(Vector::Map(in, size));
    }
};

/// The largest eigenvalue of a symmetric operator, or NaN if the iteration does not converge.
double largestByLanczos(Id size, const std::function<Vector(const Vector&)>& apply, const Control& control) {
    // The operator is scaled, since Spectra's tolerances are absolute near zero.
    const double scale = apply(Vector::LinSpaced(size, 1, 2).array().square().sin()).norm();
    SpectraOperator scaled{size, [&](const Vector& x) -> Vector {
                               control.check();
                               return apply(x) / scale;
                           }};
    Spectra::SymEigsSolver<SpectraOperator> solver(scaled, 1, lanczosVectors);
    solver.init();
    if (solver.compute(Spectra::SortRule::LargestAlge, 1000, 1e-4) < 1)
        return std::numeric_limits<double>::quiet_NaN();
    return scale * solver.eigenvalues()[0];
}

} // namespace

std::optional<double> conditionNumber(const SparseMatrix& matrix, const Dissection& dissection,
                                      const Control& control) {
    const Id n = matrix.rows();
    if (n <= 2 * lanczosVectors) {
        Matrix dense(n, n);
        for (Id column = 0; column < n; ++column)
            dense.col(column) = matrix * Vector::Unit(n, column);
        return n == 0 ? 1 : conditionNumber(dense);
    }
    const SparseMatrix transpose = matrix.transposed(n, control);
    const std::unique_ptr<Factorisation> factors = luOf(matrix, transpose, dissection, control);
    const std::unique_ptr<Factorisation> transposeFactors = luOf(transpose, matrix, dissection, control);
    if (!factors || !transposeFactors)
        return infinity;
    const auto normal = [&](const Vector& x) { return transpose * (matrix * x); };
    const auto inverse = [&](const Vector& x) { return factors->solve(transposeFactors->solve(x)); };
    const double result =
        std::sqrt(largestByLanczos(n, normal, control)) * std::sqrt(largestByLanczos(n, inverse, control));
    return std::isnan(result) ? std::nullopt : std::optional(result);
}

} // namespace ifelab
