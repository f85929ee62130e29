#include "core/algebra/small_matrices.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

#include <array>
#include <cassert>
#include <cmath>

namespace ifelab {
namespace {

using Eigen::Index;

/// Four columns of the product from `column` on. Past the last one, that is simply done again.
template <int Quads>
void multiplyTile(MatrixView a, MatrixView b, Index row, Index column, Eigen::Ref<Matrix>& product) {
    std::array<std::array<Quad, Quads>, 4> sums{};
    const auto columnOf = [&](Index j) { return std::min(column + j, b.cols() - 1); };
    std::array<const double*, 4> factors{};
    for (Index j = 0; j < 4; ++j)
        factors[j] = b.data() + columnOf(j) * b.outerStride();
    const double* left = a.data() + row;
    for (Index k = 0; k < a.cols(); ++k, left += a.outerStride())
        for (Index j = 0; j < 4; ++j)
            for (Index q = 0; q < Quads; ++q)
                sums[j][q].lanes += factors[j][k] * Quad::at(left + 4 * q).lanes;
    for (Index j = 0; j < 4; ++j)
        for (Index q = 0; q < Quads; ++q)
            sums[j][q].storeAt(&product(row + 4 * q, columnOf(j)));
}

/// The last tile of rows overlaps the one before it.
IFELAB_WIDE void multiplyByTiles(MatrixView a, MatrixView b, Eigen::Ref<Matrix>& product) {
    for (Index column = 0; column < b.cols(); column += 4) {
        Index row = 0;
        for (; a.rows() >= 8 && row + 4 < a.rows(); row += 8)
            multiplyTile<2>(a, b, std::min(row, a.rows() - 8), column, product);
        for (; row < a.rows(); row += 4)
            multiplyTile<1>(a, b, std::min(row, a.rows() - 4), column, product);
    }
}

/// Of long columns, which need no transposing. Past the last column of either, that is simply done again.
IFELAB_WIDE void writeInnerProducts(MatrixView a, MatrixView b, Eigen::Ref<Matrix> products) {
    constexpr Index tile = 3;
    const Index whole = a.rows() / 4 * 4;
    for (Index top = 0; top < a.cols(); top += tile) {
        for (Index left = 0; left < b.cols(); left += tile) {
            std::array<std::array<const double*, tile>, 2> columns{};
            for (Index k = 0; k < tile; ++k) {
                columns[0][k] = a.data() + std::min(top + k, a.cols() - 1) * a.outerStride();
                columns[1][k] = b.data() + std::min(left + k, b.cols() - 1) * b.outerStride();
            }
            std::array<std::array<Quad, tile>, tile> sums{};
            for (Index row = 0; row < whole; row += 4)
                for (Index i = 0; i < tile; ++i)
                    for (Index j = 0; j < tile; ++j)
                        sums[i][j].lanes += Quad::at(columns[0][i] + row).lanes * Quad::at(columns[1][j] + row).lanes;
            for (Index i = 0; i < tile; ++i) {
                for (Index j = 0; j < tile; ++j) {
                    double sum = sums[i][j].sum();
                    for (Index row = whole; row < a.rows(); ++row)
                        sum += columns[0][i][row] * columns[1][j][row];
                    products(std::min(top + i, a.cols() - 1), std::min(left + j, b.cols() - 1)) = sum;
                }
            }
        }
    }
}

/// The map I - factor v v', which takes a vector to `head` times the first unit vector.
struct Reflection {
    double head;
    double factor = 0;

    /// Turns the vector into v.
    Reflection(double* x, Index size) : head(x[0]) {
        if (const double rest = dotByQuads(x + 1, x + 1, size - 1); !(rest <= std::numeric_limits<double>::min())) {
            head = -std::copysign(std::sqrt(x[0] * x[0] + rest), x[0]);
            x[0] -= head;
            factor = -1 / (head * x[0]);
        }
    }
};

IFELAB_WIDE void triangulate(Matrix& a, Index columns) {
    for (Index k = 0; k < std::min(a.rows(), columns); ++k) {
        const Index size = a.rows() - k;
        double* v = &a(k, k);
        const Reflection reflection(v, size);
        for (Index j = k + 1; j < a.cols(); ++j)
            subtractMultiple(reflection.factor * dotByQuads(v, &a(k, j), size), v, size, &a(k, j));
        v[0] = reflection.head;
    }
}

/// Leaves the diagonal and the entries below it of a similar tridiagonal matrix.
IFELAB_WIDE void tridiagonalise(Eigen::Map<Matrix>& a, double* work) {
    for (Index k = 0; k + 2 < a.rows(); ++k) {
        const Index size = a.rows() - k - 1;
        double* v = &a(k + 1, k);
        const Reflection reflection(v, size);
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

/// Of Laguerre's method on the characteristic polynomial of a tridiagonal matrix, which falls steadily to the largest
/// root. That is the product of the pivots of x I - A, and the step is zero once they are not all positive.
double laguerreStep(const Eigen::Map<Matrix>& a, double x) {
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

/// Of a symmetric matrix with no negative eigenvalue, and a trace of 1.
double largestEigenvalue(Eigen::Map<Matrix>& a, double* work) {
    double x = a.norm(); // which no eigenvalue exceeds
    tridiagonalise(a, work);
    for (double step = x; step > 4 * epsilon * x; x -= step)
        step = laguerreStep(a, x);
    return x;
}

/// Cholesky's factorisation with pivoting, of a matrix with a trace of 1. It stops when only rounding is left, and
/// returns how many columns it has written.
IFELAB_WIDE Index factoriseToRank(const Eigen::Map<Matrix>& gram, Eigen::Map<Matrix>& factor, double* __restrict rest) {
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

void multiplyInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> product) {
    assert(a.cols() == b.rows() && product.rows() == a.rows() && product.cols() == b.cols());
    if (a.rows() >= 4)
        multiplyByTiles(a, b, product);
    else
        product = a.lazyProduct(b);
}

Matrix productOf(MatrixView a, MatrixView b) {
    Matrix product(a.rows(), b.cols());
    multiplyInto(a, b, product);
    return product;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void innerProductsInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> products) {
    if (a.rows() >= 3 * b.cols() + 8)
        return writeInnerProducts(a, b, products);
    thread_local std::vector<double> kept;
    std::vector<double>& memory = kept;
    memory.resize(std::max<std::size_t>(memory.size(), a.size()));
    Eigen::Map<Matrix> transpose(memory.data(), a.cols(), a.rows());
    transpose = a.transpose();
    multiplyInto(transpose, b, products);
}

Matrix innerProducts(MatrixView a, MatrixView b) {
    Matrix products(a.cols(), b.cols());
    innerProductsInto(a, b, products);
    return products;
}

Matrix triangularFactor(Matrix a) {
    triangulate(a, a.cols());
    return a.topRows(std::min(a.rows(), a.cols())).triangularView<Eigen::Upper>();
}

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

Matrix inverseOfUpper(MatrixView r) {
    assert(r.rows() == r.cols());
    Matrix inverse = Matrix::Identity(r.cols(), r.cols());
    for (Index j = 0; j < r.cols(); ++j)
        for (Index k = j; k >= 0; --k)
            subtractMultiple(inverse(k, j) /= r(k, k), r.col(k).data(), k, inverse.col(j).data());
    return inverse;
}

/// F F' and F' F have the same eigenvalues but for zeros. The gradients of a cell have few independent traces on a
/// face, so there the second is far smaller.
double largestSingularValueSquared(MatrixView a) {
    const Index n = a.cols();
    thread_local std::vector<double> kept;
    std::vector<double>& memory = kept;
    memory.resize(std::max<std::size_t>(memory.size(), n * (2 * n + 1)));
    Eigen::Map<Matrix> gram(memory.data(), n, n);
    Eigen::Map<Matrix> factor(memory.data() + n * n, n, n);
    double* work = memory.data() + 2 * n * n;
    writeInnerProducts(a, a, gram);
    const double trace = gram.trace();
    if (!std::isnormal(trace))
        return trace;
    gram *= 1 / trace;
    const Index rank = factoriseToRank(gram, factor, work);
    Eigen::Map<Matrix> reduced(memory.data(), rank, rank);
    writeInnerProducts(factor.leftCols(rank), factor.leftCols(rank), reduced);
    return trace * largestEigenvalue(reduced, work);
}

} // namespace ifelab
