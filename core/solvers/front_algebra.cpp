#include "core/solvers/front_algebra.h"

#include "core/base/wide.h"

#include <cstring>

// BLAS's own declarations come with Eigen.
// NOLINTNEXTLINE(*-identifier-naming)
extern "C" int dpotrf_(const char* triangle, const int* n, double* a, const int* stride, int* info);

namespace ifelab {
namespace {

using Eigen::Index;
constexpr Index panel = rowsPerVector;

/// Four consecutive rows of a column.
struct Quad {
    double __attribute__((vector_size(panel * sizeof(double)))) lanes{};

    static Quad at(const double* place) {
        Quad quad;
        std::memcpy(&quad.lanes, place, sizeof quad.lanes);
        return quad;
    }
    void storeAt(double* place) const { std::memcpy(place, &lanes, sizeof lanes); }
    void subtractFrom(double* place, double factor = 1) const { Quad{at(place).lanes - factor * lanes}.storeAt(place); }
};

/// The columns of a factor that are finished, from some row down.
struct Finished {
    const double* top;
    Index stride;
    Index count;
};

template <int Quads>
void subtractTile(const Finished& from, Index row, double* into, Index stride, Index columns) {
    std::array<std::array<Quad, Quads>, panel> sums{};
    const double* column = from.top;
    for (Index k = 0; k < from.count; ++k, column += from.stride)
        for (Index j = 0; j < panel; ++j)
            for (Index q = 0; q < Quads; ++q)
                sums[j][q].lanes += column[j] * Quad::at(column + row + panel * q).lanes;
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
        subtractFinished({&factor(first, 0), stride, first}, height, corner, stride, columns);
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
        subtractFinished({&factor(count + first, 0), stride, count}, complement.cols() - first,
                         &complement(first, first), complement.rows(), std::min(panel, complement.cols() - first));
    return true;
}

bool eliminateLarge(Matrix& factor, Matrix& complement) {
    const auto stride = static_cast<int>(factor.rows());
    const auto count = static_cast<int>(factor.cols());
    const auto border = static_cast<int>(complement.cols());
    int info = 0;
    dpotrf_("L", &count, factor.data(), &stride, &info);
    if (info == 0 && border > 0) {
        auto below = factor.middleRows(count, border);
        factor.topRows(count).triangularView<Eigen::Lower>().transpose().solveInPlace<Eigen::OnTheRight>(below);
        const double one = 1;
        const double minusOne = -1;
        const auto complementStride = static_cast<int>(complement.rows());
        dsyrk_("L", "N", &border, &count, &minusOne, below.data(), &stride, &one, complement.data(), &complementStride);
    }
    factor.diagonal() = factor.diagonal().cwiseInverse();
    return info == 0;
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
            const Quad& sum = sums[k - first];
            double rest = data[k] - ((sum.lanes[0] + sum.lanes[2]) + (sum.lanes[1] + sum.lanes[3]));
            for (Index row = last - 1; row > k; --row)
                rest -= factor(row, k) * solution[row];
            solution[k] = rest * factor(k, k);
        }
    }
}

} // namespace

bool eliminateSeparator(Matrix& factor, Matrix& complement) {
    constexpr Index largestSmall = 12'000; // entries, which should stay near the first cache
    return factor.size() <= largestSmall ? eliminateSmall(factor, complement) : eliminateLarge(factor, complement);
}

void substituteForwards(const Matrix& factor, Vector& data, double* solved) {
    forwardsWide(factor, data.data(), solved);
}

void substituteBackwards(const Matrix& factor, const double* data, Vector& solution) {
    backwardsWide(factor, data, solution.data());
}

} // namespace ifelab
