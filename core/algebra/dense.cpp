#include "core/algebra/dense.h"

#include "core/algebra/quad.h"
#include "core/algebra/small_matrices.h"
#include "core/algebra/wide.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace ifelab {
namespace {

// The QR factorisation is our own, since every cut cell and patch asks for it, and Eigen's has a large overhead at
// these sizes. With Eigen's, `cauchy` on a coarse mesh and `patch-dg` take a tenth longer.

using Eigen::Index;

/// Makes the first columns upper triangular by Householder's reflections, which it applies to all columns.
IFELAB_WIDE void triangulate(Matrix& a, Index columns) {
    for (Index k = 0; k < std::min(a.rows(), columns); ++k) {
        const Index size = a.rows() - k;
        double* v = &a(k, k);
        const double rest = dotByQuads(v + 1, v + 1, size - 1);
        if (rest <= std::numeric_limits<double>::min())
            continue;
        const double head = -std::copysign(std::sqrt(v[0] * v[0] + rest), v[0]);
        v[0] -= head;
        const double factor = -1 / (head * v[0]); // the reflection is I - factor v v'
        for (Index j = k + 1; j < a.cols(); ++j)
            subtractMultiple(factor * dotByQuads(v, &a(k, j), size), v, size, &a(k, j));
        v[0] = head;
    }
}

/// Reads only the upper triangle.
Matrix inverseOfUpper(const Matrix& r) {
    Matrix inverse = Matrix::Identity(r.cols(), r.cols());
    for (Index j = 0; j < r.cols(); ++j)
        for (Index k = j; k >= 0; --k)
            subtractMultiple(inverse(k, j) /= r(k, k), r.col(k).data(), k, inverse.col(j).data());
    return inverse;
}

/// The X that minimises |A X - B|, unless a bound on the condition number of A exceeds `worst`.
std::optional<Matrix> fullRankLeastSquares(MatrixView a, MatrixView b, double worst) {
    const Index n = a.cols();
    if (a.rows() < n)
        return std::nullopt;
    Matrix both(a.rows(), n + b.cols());
    both << a, b;
    triangulate(both, n);
    const auto r = both.topLeftCorner(n, n);
    if (!(a.norm() * inverseOfUpper(r).norm() < worst))
        return std::nullopt;
    Matrix x = both.topRightCorner(n, b.cols());
    for (Index k = n - 1; k >= 0; --k)
        for (Index j = 0; j < x.cols(); ++j)
            subtractMultiple(x(k, j) /= r(k, k), r.col(k).data(), k, x.col(j).data());
    return x;
}

} // namespace

Matrix leastSquares(const Matrix& a, const Matrix& b) {
    if (a.rows() == 0)
        return Matrix::Zero(a.cols(), b.cols());
    if (std::optional<Matrix> x = fullRankLeastSquares(a, b, 1e11))
        return std::move(*x);
    Eigen::CompleteOrthogonalDecomposition<Matrix> qr(a.rows(), a.cols());
    qr.setThreshold(1e-13);
    return qr.compute(a).solve(b);
}

std::optional<Matrix> wellConditionedInverse(const Matrix& a, double worst) {
    if (a.rows() < a.cols())
        return std::nullopt;
    const Matrix w = orthonormaliser(a);
    // The Frobenius norms bound the condition number from above, which usually saves the eigenvalues.
    if (!w.allFinite() || (a.norm() * w.norm() > worst &&
                           largestSingularValueSquared(a) * largestSingularValueSquared(w) > worst * worst))
        return std::nullopt;
    return productOf(w, productOf(a, w).transpose());
}

Matrix solveSquare(const Matrix& a, const Matrix& b) {
    return a.partialPivLu().solve(b);
}

Matrix triangularFactor(Matrix a) {
    triangulate(a, a.cols());
    return a.topRows(std::min(a.rows(), a.cols())).triangularView<Eigen::Upper>();
}

Matrix orthonormaliser(Matrix a) {
    return inverseOfUpper(triangularFactor(std::move(a)));
}

Matrix choleskyFactor(const Matrix& k) {
    return Eigen::LLT<Matrix>(k).matrixU();
}

std::optional<Matrix> inverseCholeskyFactor(const Matrix& k) {
    const Eigen::LLT<Matrix> factor(k);
    if (factor.info() != Eigen::Success)
        return std::nullopt;
    return inverseOfUpper(factor.matrixU().toDenseMatrix());
}

std::optional<Matrix> forgivingInverseCholeskyFactor(Matrix k) {
    std::optional<Matrix> factor = inverseCholeskyFactor(k);
    for (int digits = 14; !factor && digits > 0; digits -= 2) {
        k.diagonal() *= 1 + std::pow(10.0, -digits);
        factor = inverseCholeskyFactor(k);
    }
    return factor && factor->allFinite() ? factor : std::nullopt;
}

Matrix symmetricEigenvectors(const Matrix& a) {
    return Eigen::SelfAdjointEigenSolver<Matrix>(a).eigenvectors();
}

Vector symmetricEigenvalues(const Matrix& a) {
    return Eigen::SelfAdjointEigenSolver<Matrix>(a, Eigen::EigenvaluesOnly).eigenvalues();
}

/// Repeated squaring of G, the smaller of A' A and A A', leaves only its dominant eigenvector, and each squaring
/// doubles the digits. The result is the mean of the eigenvalues, weighted by the last power.
double largestSingularValueSquared(MatrixView a) {
    const Matrix gram = a.rows() < a.cols() ? productOf(a, a.transpose()) : innerProducts(a, a);
    if (!std::isnormal(gram.trace()))
        return gram.trace();
    Matrix power = gram;
    Matrix square(gram.rows(), gram.cols());
    double trace = gram.trace();
    for (int pass = 0; pass == 0 || (pass < 48 && trace < 1 - 1e-7); ++pass, power.swap(square)) {
        power *= 1 / trace;
        multiplyInto(power, power, square);
        trace = square.trace(); // which is 1 only if the rank is
    }
    return power.cwiseProduct(gram).sum() / trace;
}

double conditionNumber(const Matrix& a) {
    if (a.rows() < a.cols() || !a.allFinite())
        return infinity;
    const Vector values = Eigen::JacobiSVD<Matrix>(a).singularValues();
    return values.minCoeff() > 0 ? values.maxCoeff() / values.minCoeff() : infinity;
}

Matrix weightedGram(const Matrix& a, const Vector& weights) {
    return innerProducts(a, weights.asDiagonal() * a);
}

} // namespace ifelab
