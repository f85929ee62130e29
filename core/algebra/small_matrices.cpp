#include "core/algebra/small_matrices.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

#include <array>
#include <cassert>

namespace ifelab {
namespace {

using Eigen::Index;

/// Computes 4 * Quads rows of four columns of the product. A tile that passes the last column repeats that column.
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

/// A tile that passes the last column of either factor repeats that column.
IFELAB_WIDE void innerProductsInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> products) {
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

Matrix innerProducts(MatrixView a, MatrixView b) {
    Matrix products(a.cols(), b.cols());
    innerProductsInto(a, b, products);
    return products;
}

} // namespace ifelab
