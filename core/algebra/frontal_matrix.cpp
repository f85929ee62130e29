#include "core/algebra/frontal_matrix.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

namespace ifelab {
namespace {

using Eigen::Index;
constexpr Index panel = rowsPerVector;
static_assert(sizeof(Quad) == panel * sizeof(double));

/// The columns of a factor that are finished, from some row down. `weights` points to four rows of the same columns,
/// which multiply them in the update of a panel.
struct FinishedColumns {
    const double* top;
    const double* weights;
    Index stride;
    Index count;
};

template <int Quads>
void subtractTile(const FinishedColumns& from, Index row, double* into, Index stride, Index columns) {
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

/// Subtracts the finished columns' products from a panel of up to four columns, from its diagonal down.
void subtractFinished(const FinishedColumns& from, Index height, double* into, Index stride, Index columns) {
    Index row = 0;
    for (; height - row > panel; row += 2 * panel)
        subtractTile<2>(from, row, into, stride, columns);
    if (row < height)
        subtractTile<1>(from, row, into, stride, columns);
}

/// Factorises the columns from `begin` up to `end`, from which all earlier columns have been subtracted. It looks left,
/// by panels of four. `Count` is the number of factors. In LU, the two share the size of each pivot equally.
template <int Count>
bool factoriseColumns(Matrix* factors, Index begin, Index end, Index size) {
    const Index stride = factors[0].rows();
    for (Index first = begin; first < end; first += panel) {
        const Index columns = std::min(panel, end - first);
        for (int k = 0; k < Count; ++k)
            subtractFinished({&factors[k](first, begin), &factors[Count - 1 - k](first, begin), stride, first - begin},
                             size - first, &factors[k](first, first), stride, columns);
        for (Index j = first; j < first + columns; ++j) {
            const double pivot = factors[0](j, j);
            if (!(Count == 1 ? pivot > 0 : std::isnormal(pivot)))
                return false;
            const double root = 1 / std::sqrt(std::abs(pivot));
            const std::array inverses{root, std::copysign(root, pivot)}; // of the two factors' diagonal entries
            std::array<std::array<double, panel>, Count> weights{};
            for (int k = 0; k < Count; ++k)
                for (Index later = 1; j + later < first + columns; ++later)
                    weights[k][later] = inverses[k] * factors[Count - 1 - k](j + later, j);
            for (int k = 0; k < Count; ++k) {
                double* column = factors[k].col(j).data();
                std::fill(column + first, column + j, 0.0);
                for (Index row = first; row < size; row += panel) {
                    const Quad scaled{inverses[Count - 1 - k] * Quad::at(column + row).lanes};
                    scaled.storeAt(column + row);
                    for (Index later = 1; j + later < first + columns; ++later)
                        scaled.subtractFrom(column + later * stride + row, weights[k][later]);
                }
                column[j] = inverses[k];
            }
        }
    }
    return true;
}

IFELAB_WIDE bool factoriseBlock(std::span<Matrix> factors, Index begin, Index end, Index size) {
    return factors.size() == 1 ? factoriseColumns<1>(factors.data(), begin, end, size)
                               : factoriseColumns<2>(factors.data(), begin, end, size);
}

/// Subtracts the finished columns' products from a strip of columns, from its diagonal down. The rows go in slabs, so
/// that those of the finished columns stay in the cache.
IFELAB_WIDE void updateStrip(const FinishedColumns& from, Index width, Index height, double* into, Index stride) {
    constexpr Index slab = 48;
    for (Index top = 0; top < height; top += slab) {
        const Index bottom = std::min(top + slab, height);
        for (Index column = 0; column < std::min(width, bottom); column += panel) {
            const Index row = std::max(top, column);
            subtractFinished({from.top + row, from.weights + column, from.stride, from.count}, bottom - row,
                             into + column * stride + row, stride, std::min(panel, width - column));
        }
    }
}

} // namespace

/// A small front is one block. In a large one, each block of columns updates all later columns in parallel strips.
bool eliminateSeparator(std::span<Matrix> factors, std::span<Matrix> complements, const Control& control) {
    constexpr Index largestSmall = 12'000; // entries, which should stay near the first cache
    constexpr Id stripWidth = 128;
    const auto count = static_cast<Id>(factors[0].cols());
    const auto border = static_cast<Id>(complements[0].cols());
    const bool isSmall = factors[0].size() <= largestSmall;
    for (Id first = 0, next = 0; first < count; first = next) {
        next = isSmall ? count : std::min(first + 64, count);
        if (!factoriseBlock(factors, first, next, count + border))
            return false;
        const Id ownStrips = runCount(count - next, stripWidth);
        const auto update = [&](Id strip) {
            const bool isOwn = strip < ownStrips;
            const Id column = isOwn ? next + strip * stripWidth : (strip - ownStrips) * stripWidth;
            const Id row = isOwn ? column : count + column;
            for (std::size_t k = 0; k < factors.size(); ++k) {
                Matrix& into = isOwn ? factors[k] : complements[k];
                const Matrix& partner = factors[factors.size() - 1 - k];
                updateStrip({&factors[k](row, first), &partner(row, first), partner.rows(), next - first},
                            std::min<Index>(stripWidth, into.cols() - column), count + border - row,
                            &into(column, column), into.rows());
            }
        };
        const Id strips = ownStrips + runCount(border, stripWidth);
        if (strips == 1)
            update(0);
        else
            forEach(strips, count + border - next > 2 * stripWidth ? 1 : 4, control, update);
    }
    return true;
}

IFELAB_WIDE void substituteForwards(const Matrix& factor, double* __restrict data, double* __restrict solved) {
    const Index rows = factor.rows();
    for (Index k = 0; k < factor.cols(); ++k) {
        const double* column = factor.data() + k * rows;
        const double value = solved[k] = data[k] * column[k];
        for (Index row = k / panel * panel; row < rows; row += panel) // this spoils only rows that are done with
            Quad::at(column + row).subtractFrom(data + row, value);
    }
}

IFELAB_WIDE void substituteBackwards(const Matrix& factor, const double* __restrict data, double* __restrict solution) {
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

} // namespace ifelab
