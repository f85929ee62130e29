#include "core/solvers/half_matrix.h"

#include "core/base/wide.h"

#include <bit>

namespace ifelab {
namespace {

struct HalfRow {
    const Id* columns;
    const double* values;
    std::ptrdiff_t size;

    HalfRow(const SparseMatrix& matrix, Id row)
        : columns(matrix.pattern.items.data() + matrix.pattern.starts[row]),
          values(matrix.values.data() + matrix.pattern.starts[row]),
          size(matrix.pattern.starts[row + 1] - matrix.pattern.starts[row]) {}

    /// In two sums, since each addition waits for the one before it.
    double times(const double* x) const {
        double even = 0;
        double odd = size % 2 == 0 ? 0 : values[0] * x[columns[0]];
        for (std::ptrdiff_t k = size % 2; k < size; k += 2) {
            even += values[k] * x[columns[k]];
            odd += values[k + 1] * x[columns[k + 1]];
        }
        return even + odd;
    }
    /// The processor does not foresee a walk that goes backwards from row to row, and forwards in each.
    void fetchEarlier(const SparseMatrix& matrix) const {
        const std::ptrdiff_t ahead = std::min<std::ptrdiff_t>(400, values - matrix.values.data());
        for (std::ptrdiff_t k = 0; k < size; k += 8) {
            __builtin_prefetch(values - ahead + k);
            __builtin_prefetch(columns - ahead + k);
        }
    }
    /// As a column.
    void addTo(double factor, double* __restrict sums) const {
#pragma GCC unroll 2
        for (std::ptrdiff_t k = 0; k < size; ++k)
            sums[columns[k]] += factor * values[k];
    }
};

/// Some rows of a stretch, which starts at `offset`.
struct HalfRows {
    const SparseMatrix& earlier;
    const double* diagonal;
    Id offset;
    Id first;
    Id last;
};

IFELAB_WIDE void relaxForwards(const HalfRows& rows, const double* b, double* __restrict x,
                               double* __restrict residual) {
    for (Id row = rows.first; row < rows.last; ++row) {
        const HalfRow half(rows.earlier, row - rows.offset);
        x[row] = (b[row] - half.times(x)) * (1 / rows.diagonal[row]);
        residual[row] = 0;
        half.addTo(-x[row], residual);
    }
}

/// `sums` gathers what the rows that are done pass to those that are not.
IFELAB_WIDE void relaxBackwards(const HalfRows& rows, const double* b, double* __restrict x, double* __restrict sums) {
    for (Id row = rows.last - 1; row >= rows.first; --row) {
        const HalfRow half(rows.earlier, row - rows.offset);
        half.fetchEarlier(rows.earlier);
        x[row] = (b[row] - half.times(x) - sums[row]) * (1 / rows.diagonal[row]);
        half.addTo(x[row], sums);
    }
}

IFELAB_WIDE double multiplyHalves(const HalfRows& rows, const double* __restrict x, double* __restrict product) {
    double energy = 0;
    for (Id row = rows.first; row < rows.last; ++row) {
        const HalfRow half(rows.earlier, row - rows.offset);
        const double earlier = half.times(x);
        product[row] = earlier + rows.diagonal[row] * x[row];
        energy += x[row] * (product[row] + earlier);
        half.addTo(x[row], product);
    }
    return energy;
}

} // namespace

HalfMatrix::HalfMatrix(const SparseMatrix& matrix, const Control& control) : diagonal_(matrix.rows()) {
    split(matrix);
    const std::vector<Id>& starts = matrix.pattern.starts;
    for (Stretch& stretch : stretches_) { // on this thread, whose heap has room
        const Id entries = starts[stretch.last] - starts[stretch.first] - (stretch.last - stretch.first);
        stretch.earlier.pattern.starts.reserve(stretch.last - stretch.first + 1);
        stretch.earlier.pattern.items.reserve(stretch.turn == 0 ? entries / 2 : entries);
        stretch.earlier.values.reserve(stretch.earlier.pattern.items.capacity());
    }
    forEach(countOf(stretches_), 1, control, [&](Id k) { fill(matrix, stretches_[k], control); });
}

void HalfMatrix::split(const SparseMatrix& matrix) {
    constexpr Id mostStretches = 16;
    const Id rows = matrix.rows();
    const std::vector<Id>& starts = matrix.pattern.starts;
    std::vector<Id> reach(rows + 1); // the first row that no row before this one is coupled to
    for (Id row = 0; row < rows; ++row)
        reach[row + 1] = std::max(reach[row], matrix.pattern[row].back() + 1);
    const Id width = reach[rows / 2] - rows / 2 + 1;
    const Id count =
        std::clamp(static_cast<Id>(std::bit_floor(static_cast<unsigned>(rows / width / 3))), 2, mostStretches);
    std::vector<Id> turnReach{rows}; // how far the latest seam of each turn reads and writes
    for (Id k = 1, first = 0; k <= count; ++k) {
        const auto even = static_cast<Id>(std::ranges::lower_bound(starts, starts.back() / count * k) - starts.begin());
        const Id seam = k == count ? rows : std::max(first, even - (reach[even] - even) / 2);
        stretches_.push_back({first, seam, 0, {}});
        first = reach[seam];
        const auto lowest = std::ranges::upper_bound(reach, seam) - reach.begin() - 1;
        const auto turn =
            std::ranges::find_if(turnReach.begin() + 1, turnReach.end(), [&](Id end) { return end <= lowest; }) -
            turnReach.begin();
        turnReach.resize(std::max<std::size_t>(turnReach.size(), turn + 1));
        turnReach[turn] = reach[first];
        stretches_.push_back({seam, first, static_cast<Id>(turn), {}});
    }
    std::erase_if(stretches_, [](const Stretch& stretch) { return stretch.first == stretch.last; });
    turns_ = transposed(countOf(stretches_), countOf(turnReach), [&](Id k) { return std::array{stretches_[k].turn}; });
}

void HalfMatrix::fill(const SparseMatrix& matrix, Stretch& stretch, const Control& control) {
    const auto comesBefore = [&](Id column, Id row) {
        if (column >= stretch.first && column < stretch.last)
            return column < row;
        return std::ranges::upper_bound(stretches_, column, {}, &Stretch::last)->turn < stretch.turn;
    };
    for (Id row = stretch.first; row < stretch.last; ++row) {
        control.checkAt(row);
        diagonal_[row] = 0;
        for (Id k = matrix.pattern.starts[row]; k < matrix.pattern.starts[row + 1]; ++k) {
            const Id column = matrix.pattern.items[k];
            if (column == row)
                diagonal_[row] = matrix.values[k];
            else if (matrix.values[k] != 0 && comesBefore(column, row))
                stretch.earlier.append(column, matrix.values[k]);
        }
        stretch.earlier.endRow();
    }
}

template <class Visit>
void HalfMatrix::sweep(bool forwards, const Control& control, const Visit& visit) const {
    constexpr Id grain = 1 << 14;
    for (Id k = 0; k < turns_.count(); ++k) {
        const std::span<const Id> turn = turns_[forwards ? k : turns_.count() - 1 - k];
        forEach(countOf(turn), 1, control, [&](Id place) {
            const Stretch& stretch = stretches_[turn[place]];
            for (Id run = 0, runs = runCount(stretch.last - stretch.first, grain); run < runs; ++run) {
                control.check();
                const Id first = stretch.first + grain * (forwards ? run : runs - 1 - run);
                visit(turn[place], HalfRows{stretch.earlier, diagonal_.data(), stretch.first, first,
                                            std::min(first + grain, stretch.last)});
            }
        });
    }
}

double HalfMatrix::multiply(const Vector& x, Vector& product, const Control& control) const {
    Vector energies = Vector::Zero(countOf(stretches_));
    sweep(true, control,
          [&](Id k, const HalfRows& rows) { energies[k] += multiplyHalves(rows, x.data(), product.data()); });
    return energies.sum();
}

void HalfMatrix::forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const {
    sweep(true, control, [&](Id, const HalfRows& rows) { relaxForwards(rows, b.data(), x.data(), residual.data()); });
}

void HalfMatrix::backwards(const Vector& b, Vector& x, Vector& work, const Control& control) const {
    forRuns(countOf(work), 1 << 15, control, [&](Id first, Id last) { work.segment(first, last - first).setZero(); });
    sweep(false, control, [&](Id, const HalfRows& rows) { relaxBackwards(rows, b.data(), x.data(), work.data()); });
}

} // namespace ifelab
