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

Matrix innerProducts(MatrixView a, MatrixView b) {
    return productOf(Matrix(a.transpose()), b);
}

} // namespace ifelab
