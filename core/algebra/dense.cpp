#include "core/algebra/dense.h"

#include "core/algebra/small_matrices.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace ifelab {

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
