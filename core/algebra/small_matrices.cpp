#include "core/algebra/small_matrices.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

#include <array>
#include <cassert>

namespace ifelab {
namespace {

using Eigen::Index;

/// Four columns of B, and the same columns of the product.
struct ColumnTile {
    std::array<const double*, 4> factors;
    std::array<double*, 4> products;
};

/// Computes 4 * Quads rows of those columns.
template <int Quads>
void multiplyTile(const double* a, Index stride, Index inner, Index row, const ColumnTile& tile) {
    std::array<std::array<Quad, Quads>, 4> sums{};
    for (Index k = 0; k < inner; ++k, a += stride)
        for (Index j = 0; j < 4; ++j)
            for (Index q = 0; q < Quads; ++q)
                sums[j][q].lanes += tile.factors[j][k] * Quad::at(a + row + 4 * q).lanes;
    for (Index j = 0; j < 4; ++j)
        for (Index q = 0; q < Quads; ++q)
            sums[j][q].storeAt(tile.products[j] + row + 4 * q);
}

/// The last tile of rows overlaps the one before it, and a tile that passes the last column repeats that column.
IFELAB_WIDE void multiplyByTiles(const double* a, Index stride, MatrixView b, Eigen::Ref<Matrix>& product) {
    const Index rows = product.rows();
    const Index inner = b.rows();
    for (Index column = 0; column < b.cols(); column += 4) {
        ColumnTile tile{};
        for (Index j = 0; j < 4; ++j) {
            tile.factors[j] = b.col(std::min(column + j, b.cols() - 1)).data();
            tile.products[j] = product.col(std::min(column + j, b.cols() - 1)).data();
        }
        Index row = 0;
        for (; rows >= 8 && row + 4 < rows; row += 8)
            multiplyTile<2>(a, stride, inner, std::min(row, rows - 8), tile);
        for (; row < rows; row += 4)
            multiplyTile<1>(a, stride, inner, std::min(row, rows - 4), tile);
    }
}

} // namespace

void multiplyInto(MatrixView a, MatrixView b, Eigen::Ref<Matrix> product) {
    assert(a.cols() == b.rows() && product.rows() == a.rows() && product.cols() == b.cols());
    if (a.rows() >= 4)
        multiplyByTiles(a.data(), a.outerStride(), b, product);
    else
        product = a.lazyProduct(b);
}

Matrix productOf(MatrixView a, MatrixView b) {
    Matrix product(a.rows(), b.cols());
    multiplyInto(a, b, product);
    return product;
}

Matrix innerProducts(MatrixView a, MatrixView b) {
    return productOf(Matrix(a.transpose()), b);
}

} // namespace ifelab
