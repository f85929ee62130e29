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

// The QR factorisation and the largest eigenvalue are our own, since every cut cell and face asks for them, and Eigen's
// have a large overhead at these sizes. With Eigen's, `cauchy` on a coarse mesh and `patch-dg` take a tenth longer.

using Eigen::Index;

/// The reflection I - factor v v', which takes a vector to `head` times the first unit vector.
struct Householder {
    double head;
    double factor = 0;

    /// Turns the vector into v.
    Householder(double* x, Index size) : head(x[0]) {
        if (const double rest = dotByQuads(x + 1, x + 1, size - 1); !(rest <= std::numeric_limits<double>::min())) {
            head = -std::copysign(std::sqrt(x[0] * x[0] + rest), x[0]);
            x[0] -= head;
            factor = -1 / (head * x[0]);
        }
    }
};

/// Makes the first columns upper triangular by reflections, which it applies to all columns.
IFELAB_WIDE void triangulate(Matrix& a, Index columns) {
    for (Index k = 0; k < std::min(a.rows(), columns); ++k) {
        const Index size = a.rows() - k;
        double* v = &a(k, k);
        const Householder reflection(v, size);
        for (Index j = k + 1; j < a.cols(); ++j)
            subtractMultiple(reflection.factor * dotByQuads(v, &a(k, j), size), v, size, &a(k, j));
        v[0] = reflection.head;
    }
}

/// Reduces a symmetric matrix to a similar tridiagonal one, of which it leaves the diagonal and the subdiagonal.
IFELAB_WIDE void tridiagonalise(Matrix& a, double* work) {
    for (Index k = 0; k + 2 < a.rows(); ++k) {
        const Index size = a.rows() - k - 1;
        double* v = &a(k + 1, k);
        const Householder reflection(v, size);
        for (Index j = 0; j < size; ++j)
            work[j] = reflection.factor * dotByQuads(v, &a(k + 1, k + 1 + j), size);
        subtractMultiple(reflection.factor / 2 * dotByQuads(v, work, size), v, size, work);
        for (Index j = 0; j < size; ++j) {
            double* column = &a(k + 1, k + 1 + j);
            const double ofV = work[j];
            const double ofWork = v[j];
            for (Index i = 0; i < size; ++i)
                column[i] -= ofV * v[i] + ofWork * work[i];
        }
        v[0] = reflection.head;
    }
}

/// One step of Laguerre's method, which falls steadily to the largest eigenvalue of a tridiagonal matrix. The
/// characteristic polynomial is the product of the pivots of x I - A, and the step is zero once those are not all
/// positive.
double laguerreStep(const Matrix& a, double x) {
    double inverse = 0; // of the last pivot
    double slope = 0;   // its first and second derivatives, over itself
    double bend = 0;
    double sum = 0; // of 1 / (x - root), and of its square
    double squares = 0;
    for (Index k = 0; k < a.rows(); ++k) {
        const double passed = k == 0 ? 0 : a(k, k - 1) * a(k, k - 1) * inverse;
        const double pivot = x - a(k, k) - passed;
        if (!(pivot > 0))
            return 0;
        inverse = 1 / pivot;
        bend = passed * (bend - 2 * slope * slope) * inverse;
        slope = (1 + passed * slope) * inverse;
        sum += slope;
        squares += slope * slope - bend;
    }
    const auto n = static_cast<double>(a.rows());
    // For a cluster of roots the difference is mere rounding, which must not lengthen the step.
    const double spread = std::max(n * squares - sum * sum, 0.0) + 16 * n * epsilon * sum * sum;
    return n / (sum + std::sqrt((n - 1) * spread));
}

/// The matrix must be symmetric, with no negative eigenvalue and a trace of 1. It is overwritten.
double largestEigenvalue(Matrix& a, double* work) {
    double x = a.norm(); // which no eigenvalue exceeds
    tridiagonalise(a, work);
    for (double step = x; step > 4 * epsilon * x; x -= step)
        step = laguerreStep(a, x);
    return x;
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

/// Cholesky's factorisation with pivoting, of a matrix with a trace of 1. It stops when only rounding is left, and
/// returns how many columns it has written. `rest` is scratch memory for the remaining diagonal.
IFELAB_WIDE Index factoriseToRank(const Matrix& gram, Matrix& factor, double* __restrict rest) {
    const Index n = gram.rows();
    for (Index i = 0; i < n; ++i)
        rest[i] = gram(i, i);
    for (Index k = 0; k < n; ++k) {
        const Index pivot = std::max_element(rest, rest + n) - rest;
        if (!(rest[pivot] > 16 * epsilon))
            return k;
        const double scale = 1 / std::sqrt(rest[pivot]);
        for (Index i = 0; i < n; ++i) {
            double entry = gram(i, pivot);
            for (Index j = 0; j < k; ++j)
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

Vector symmetricEigenvalues(const Matrix& a) {
    return Eigen::SelfAdjointEigenSolver<Matrix>(a, Eigen::EigenvaluesOnly).eigenvalues();
}

/// If A' A = F F', then F' F has the same eigenvalues but for zeros. The gradients of a cell have few independent
/// traces on a face, so in that common case F' F is far smaller.
double largestSingularValueSquared(MatrixView a) {
    Matrix gram = innerProducts(a, a);
    const double trace = gram.trace();
    if (!std::isnormal(trace))
        return trace;
    gram *= 1 / trace;
    Matrix factor(a.cols(), a.cols() + 1);
    double* work = factor.col(a.cols()).data();
    const auto columns = factor.leftCols(factoriseToRank(gram, factor, work));
    Matrix reduced = innerProducts(columns, columns);
    return trace * largestEigenvalue(reduced, work);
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
