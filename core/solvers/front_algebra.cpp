#include "core/solvers/front_algebra.h"

#include "core/algebra/quad.h"
#include "core/algebra/small_matrices.h"
#include "core/algebra/wide.h"

#include <Eigen/Cholesky>

namespace ifelab {
namespace {

using Eigen::Index;
constexpr Index panel = rowsPerVector;
static_assert(sizeof(Quad) == panel * sizeof(double));

/// The columns of a factor that are finished, from some row down, and the four rows of weights that go with them.
struct Finished {
    const double* top;
    const double* weights;
    Index stride;
    Index count;
};

template <int Quads>
void subtractTile(const Finished& from, Index row, double* into, Index stride, Index columns) {
    std::array<std::array<Quad, Quads>, panel> sums{};
    const double* column = from.top;
    const double* weights = from.weights;
    for (Index k = 0; k < from.count; ++k, column += from.stride, weights += from.stride)
        for (Index j = 0; j < panel; ++j)
            for (Index q = 0; q < Quads; ++q)
                sums[j][q].lanes += weights[j] * Quad::at(column + row + panel * q).lanes;
    for (Index j = 0; j < panel; ++j)
        for (Index q = 0; q < Quads && j < columns; ++q)
            sums[j][q].subtractFrom(into + j * stride + row + panel * q);
}

/// Takes the finished columns' products off a panel of up to four columns, from its diagonal down.
void subtractFinished(const Finished& from, Index height, double* into, Index stride, Index columns) {
    Index row = 0;
    for (; height - row > panel; row += 2 * panel)
        subtractTile<2>(from, row, into, stride, columns);
    if (row < height)
        subtractTile<1>(from, row, into, stride, columns);
}

IFELAB_WIDE bool eliminateSmall(Matrix& factor, Matrix& complement) {
    const Index stride = factor.rows();
    const Index count = factor.cols();
    const Index size = count + complement.cols();
    for (Index first = 0; first < count; first += panel) {
        const Index columns = std::min(panel, count - first);
        const Index height = size - first;
        double* corner = &factor(first, first);
        subtractFinished({&factor(first, 0), &factor(first, 0), stride, first}, height, corner, stride, columns);
        for (Index j = 0; j < columns; ++j) {
            double* column = corner + j * stride;
            if (!(column[j] > 0))
                return false;
            const double scale = 1 / std::sqrt(column[j]);
            std::fill_n(column, j, 0.0);
            std::array<double, panel> weights{};
            for (Index later = j + 1; later < columns; ++later)
                weights[later] = scale * column[later];
            for (Index row = 0; row < height; row += panel) {
                const Quad scaled{scale * Quad::at(column + row).lanes};
                scaled.storeAt(column + row);
                for (Index later = j + 1; later < columns; ++later)
                    scaled.subtractFrom(corner + later * stride + row, weights[later]);
            }
            column[j] = scale;
        }
    }
    for (Index first = 0; first < complement.cols() && count > 0; first += panel)
        subtractFinished({&factor(count + first, 0), &factor(count + first, 0), stride, count},
                         complement.cols() - first, &complement(first, first), complement.rows(),
                         std::min(panel, complement.cols() - first));
    return true;
}

/// Some columns of a front from their diagonal down, in its factor or else in its complement.
struct ColumnStrip {
    bool isOwn;
    int column;
    int row; ///< of the diagonal, in the factor
    int width;
    int height;
};

/// In parallel, over all the columns from `next` on.
void forStrips(int next, int count, int border, int width, const Control& control,
               const std::function<void(const ColumnStrip&)>& visit) {
    const Id own = runCount(count - next, width);
    forEach(own + runCount(border, width), count + border - next > 2 * width ? 1 : 4, control, [&](Id k) {
        const int column = k < own ? next + k * width : (k - own) * width;
        const int row = k < own ? column : count + column;
        visit({k < own, column, row, std::min(width, (k < own ? count : border) - column), count + border - row});
    });
}

/// Takes `left` times the transpose of `right` off the lower triangle of a strip. The factors are copied in slabs that
/// stay in cache.
void updateStrip(MatrixView left, MatrixView right, const ColumnStrip& strip, Matrix& into) {
    constexpr Index slab = 56;
    const Matrix turned = right.transpose();
    Matrix rows(slab, left.cols());
    Matrix product(slab, strip.width);
    for (Index first = 0; first < strip.height; first += slab) {
        const Index height = std::min(slab, strip.height - first);
        const Index width = std::min<Index>(strip.width, first + height);
        rows.topRows(height) = left.middleRows(first, height);
        multiplyInto(rows.topRows(height), turned.leftCols(width), product.topLeftCorner(height, width));
        for (Index j = 0; j < width; ++j) {
            const Index top = std::max<Index>(j - first, 0);
            into.col(strip.column + j).segment(strip.column + first + top, height - top) -=
                product.col(j).segment(top, height - top);
        }
    }
}

/// Replaces some rows by their product with the inverse transpose of a lower triangle, which has the same stride. It
/// may go on into the padding below the last row of a front.
IFELAB_WIDE void divideByTransposed(const double* lower, Index stride, Index size, Index height, double* rows) {
    for (Index first = 0; first < size; first += panel) {
        const Index columns = std::min(panel, size - first);
        subtractFinished({rows, lower + first, stride, first}, height, rows + first * stride, stride, columns);
        for (Index j = first; j < first + columns; ++j) {
            double* column = rows + j * stride;
            for (Index k = first; k < j; ++k)
                subtractMultiple(lower[j + k * stride], rows + k * stride, height, column);
            const double scale = 1 / lower[j + j * stride];
            std::transform(column, column + height, column, [scale](double entry) { return scale * entry; });
        }
    }
}

/// Five rows at a time, which keeps as many reads from memory under way. Past the last one, that is simply done again.
IFELAB_WIDE void productsWide(const double* rows, Index count, const double* x, Index size, double* products) {
    constexpr Index tile = 5;
    if (count == 1) {
        *products = dotByQuads(rows, x, size);
        return;
    }
    const Index whole = size / panel * panel;
    for (Index first = 0; first < count; first += tile) {
        const auto rowOf = [&](Index k) { return std::min(first + k, count - 1); };
        std::array<Quad, tile> sums{};
        for (Index column = 0; column < whole; column += panel)
            for (Index k = 0; k < tile; ++k)
                sums[k].lanes += Quad::at(rows + rowOf(k) * size + column).lanes * Quad::at(x + column).lanes;
        for (Index k = 0; k < tile; ++k) {
            double sum = sums[k].sum();
            for (Index column = whole; column < size; ++column)
                sum += rows[rowOf(k) * size + column] * x[column];
            products[rowOf(k)] = sum;
        }
    }
}

/// LU of the diagonal block of a front that is held as two lower triangles. The factors share each pivot equally.
bool eliminateCorner(Matrix& lower, Matrix& upper, Index first, Index last) {
    for (Index j = first; j < last; ++j) {
        const double pivot = lower(j, j);
        if (!std::isnormal(pivot))
            return false;
        lower(j, j) = std::sqrt(std::abs(pivot));
        upper(j, j) = pivot / lower(j, j);
        lower.col(j).segment(j + 1, last - j - 1) /= upper(j, j);
        upper.col(j).segment(j + 1, last - j - 1) /= lower(j, j);
        for (Index k = j + 1; k < last; ++k) {
            lower.col(k).segment(k, last - k) -= upper(k, j) * lower.col(j).segment(k, last - k);
            upper.col(k).segment(k, last - k) -= lower(k, j) * upper.col(j).segment(k, last - k);
        }
    }
    return true;
}

/// By blocks of columns, in parallel. A symmetric front has one factor and one complement, and any other two of each.
bool eliminateByBlocks(std::span<Matrix> factors, std::span<Matrix> complements, const Control& control) {
    constexpr Id block = 64;
    const auto count = static_cast<Id>(factors[0].cols());
    const auto border = static_cast<Id>(complements[0].cols());
    const auto partnerOf = [&](std::size_t k) -> const Matrix& { return factors[factors.size() - 1 - k]; };
    for (Id first = 0; first < count; first += block) {
        const Id width = std::min(block, count - first);
        const Id next = first + width;
        Eigen::Ref<Matrix> corner = factors[0].block(first, first, width, width);
        if (factors.size() == 1 ? Eigen::LLT<Eigen::Ref<Matrix>>(corner).info() != Eigen::Success
                                : !eliminateCorner(factors[0], factors[1], first, next))
            return false;
        forRuns(count + border - next, 256, control, [&](Id from, Id to) {
            for (std::size_t k = 0; k < factors.size(); ++k)
                divideByTransposed(&partnerOf(k)(first, first), factors[k].rows(), width, to - from,
                                   &factors[k](next + from, first));
        });
        forStrips(next, count, border, 128, control, [&](const ColumnStrip& strip) {
            for (std::size_t k = 0; k < factors.size(); ++k)
                updateStrip(factors[k].block(strip.row, first, strip.height, width),
                            partnerOf(k).block(strip.row, first, strip.width, width), strip,
                            strip.isOwn ? factors[k] : complements[k]);
        });
    }
    for (Matrix& factor : factors)
        factor.diagonal() = factor.diagonal().cwiseInverse();
    return true;
}

IFELAB_WIDE void forwardsWide(const Matrix& factor, double* __restrict data, double* __restrict solved) {
    const Index rows = factor.rows();
    for (Index k = 0; k < factor.cols(); ++k) {
        const double* column = factor.data() + k * rows;
        const double value = solved[k] = data[k] * column[k];
        for (Index row = k / panel * panel; row < rows; row += panel) // this spoils only rows that are done with
            Quad::at(column + row).subtractFrom(data + row, value);
    }
}

IFELAB_WIDE void backwardsWide(const Matrix& factor, const double* __restrict data, double* __restrict solution) {
    const Index rows = factor.rows();
    for (Index last = factor.cols(), first = 0; last > 0; last = first) {
        first = (last - 1) / panel * panel;
        std::array<Quad, panel> sums{};
        for (Index row = rows - panel; row >= first; row -= panel) // the rows that are yet to be solved hold zeros
            for (Index j = 0; j < panel; ++j)
                sums[j].lanes +=
                    Quad::at(&factor(row, std::min(first + j, last - 1))).lanes * Quad::at(solution + row).lanes;
        for (Index k = last - 1; k >= first; --k) {
            double rest = data[k] - sums[k - first].sum();
            for (Index row = last - 1; row > k; --row)
                rest -= factor(row, k) * solution[row];
            solution[k] = rest * factor(k, k);
        }
    }
}

} // namespace

bool eliminateSeparator(Matrix& factor, Matrix& complement, const Control& control) {
    constexpr Index largestSmall = 12'000; // entries, which should stay near the first cache
    return factor.size() <= largestSmall ? eliminateSmall(factor, complement)
                                         : eliminateByBlocks({&factor, 1}, {&complement, 1}, control);
}

bool eliminateSeparator(std::array<Matrix, 2>& factors, std::array<Matrix, 2>& complements, const Control& control) {
    return eliminateByBlocks(factors, complements, control);
}

void substituteForwards(const Matrix& factor, Vector& data, double* solved) {
    forwardsWide(factor, data.data(), solved);
}

void substituteBackwards(const Matrix& factor, const double* data, Vector& solution) {
    backwardsWide(factor, data, solution.data());
}

void denseProducts(const double* rows, Id count, const double* x, Id size, double* products) {
    productsWide(rows, count, x, size, products);
}

} // namespace ifelab
