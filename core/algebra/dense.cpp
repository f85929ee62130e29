#include "core/algebra/dense.h"

#include "core/algebra/quad.h"
#include "core/algebra/small_matrices.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace ifelab {
namespace {

/// Reads only the upper triangle.
Matrix inverseOfUpper(const Matrix& r) {
    Matrix inverse = Matrix::Identity(r.cols(), r.cols());
    for (Eigen::Index j = 0; j < r.cols(); ++j)
        for (Eigen::Index k = j; k >= 0; --k)
            subtractMultiple(inverse(k, j) /= r(k, k), r.col(k).data(), k, inverse.col(j).data());
    return inverse;
}

/// Cholesky's factorisation with pivoting, of a matrix with a trace of 1. It stops when only rounding is left, and
/// returns how many columns it has written. `rest` is scratch memory for the remaining diagonal.
Eigen::Index factoriseToRank(const Matrix& gram, Matrix& factor, double* __restrict rest) {
    const Eigen::Index n = gram.rows();
    for (Eigen::Index i = 0; i < n; ++i)
        rest[i] = gram(i, i);
    for (Eigen::Index k = 0; k < n; ++k) {
        const Eigen::Index pivot = std::max_element(rest, rest + n) - rest;
        if (!(rest[pivot] > 16 * epsilon))
            return k;
        const double scale = 1 / std::sqrt(rest[pivot]);
        for (Eigen::Index i = 0; i < n; ++i) {
            double entry = gram(i, pivot);
            for (Eigen::Index j = 0; j < k; ++j)
                entry -= factor(i, j) * factor(pivot, j);
            factor(i, k) = scale * entry;
            rest[i] -= factor(i, k) * factor(i, k);
        }
    }
    return n;
}

} // namespace

Matrix leastSquares(const Matrix& a, const Matrix& b) {
    if (a.rows() == 0)
        return Matrix::Zero(a.cols(), b.cols());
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
    const Eigen::HouseholderQR<Eigen::Ref<Matrix>> inPlace(a);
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

Vector symmetricEigenvalues(const Matrix& a) {
    return Eigen::SelfAdjointEigenSolver<Matrix>(a, Eigen::EigenvaluesOnly).eigenvalues();
}

/// If A' A = F F', then F' F has the same eigenvalues but for zeros. The gradients of a cell have few independent
/// traces on a face, so in that common case F' F is far smaller. That makes `cauchy` of degree 6 about 1.3 times as
/// fast.
double largestSingularValueSquared(MatrixView a) {
    Matrix gram = innerProducts(a, a);
    const double trace = gram.trace();
    if (!std::isnormal(trace))
        return trace;
    gram *= 1 / trace;
    Matrix factor(a.cols(), a.cols() + 1);
    const auto columns = factor.leftCols(factoriseToRank(gram, factor, factor.col(a.cols()).data()));
    return trace * symmetricEigenvalues(innerProducts(columns, columns)).maxCoeff();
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
