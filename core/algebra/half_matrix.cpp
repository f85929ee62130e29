#include "core/algebra/half_matrix.h"

#include "core/algebra/quad.h"
#include "core/algebra/row_sum.h"
#include "core/algebra/wide.h"

#include <bit>

namespace ifelab {
namespace {

/// A batch of the segments of one range.
struct HalfRows {
    const HalfMatrix::Range& range;
    Id first;
    Id last;
};

/// The stored half of one row. A sweep that goes backwards also reads each row backwards, so that the processor can
/// prefetch its walk through memory.
template <bool Forwards = true>
struct HalfRow {
    const Id* columns;
    const double* values;
    std::ptrdiff_t size;

    HalfRow(const SparseMatrix& rows, Id row)
        : columns(rows.pattern[row].data()), values(rows.values.data() + rows.pattern.starts[row]),
          size(std::ssize(rows.pattern[row])) {}

    std::ptrdiff_t placeOf(std::ptrdiff_t step) const { return Forwards ? step : size - 1 - step; }

    /// The product with x. It is taken in several sums, since each addition waits for the one before it.
    double times(const double* x) const {
        const auto term = [&](std::ptrdiff_t step) { return values[placeOf(step)] * x[columns[placeOf(step)]]; };
        double even = 0;
        double odd = size % 2 == 0 ? 0 : term(0);
        for (std::ptrdiff_t step = size % 2; step < size; step += 2) {
            even += term(step);
            odd += term(step + 1);
        }
        return even + odd;
    }
    /// Adds a multiple of the row, read as a column, to `sums`.
    void addTo(double factor, double* __restrict sums) const {
#pragma GCC unroll 2
        for (std::ptrdiff_t step = 0; step < size; ++step)
            sums[columns[placeOf(step)]] += factor * values[placeOf(step)];
    }
    /// Does `times` and `addTo` in one pass over the entries.
    double timesAndAddTo(const double* __restrict x, double factor, double* __restrict sums) const {
        double sum = 0;
        for (std::ptrdiff_t k = 0; k < size; ++k) {
            sum += values[k] * x[columns[k]];
            sums[columns[k]] += factor * values[k];
        }
        return sum;
    }
};

/// Solves a segment's bidiagonal system for the right-hand side `sums`, in the direction `step`. `newest` is the value
/// of x just before the segment.
void solveAlong(const HalfMatrix::Segment& segment, const double* sums, double* x, double newest, std::ptrdiff_t step) {
    const double inverse = 1 / segment.diagonal;
    const double share = inverse * segment.subdiagonal;
    const std::ptrdiff_t end = step * segment.length;
    if (share == 0)
        for (std::ptrdiff_t i = 0; i != end; i += step)
            x[i] = inverse * sums[i];
    else
        for (std::ptrdiff_t i = 0; i != end; i += step)
            x[i] = newest = inverse * sums[i] - share * newest;
}

void addMultiple(double factor, const double* x, Id length, double* sums) {
    if (factor != 0) // a segment may have no subdiagonal
        subtractMultiple(-factor, x, length, sums);
}

IFELAB_WIDE void relaxForwards(const HalfRows& rows, const double* b, double* x, double* residual) {
    for (Id k = rows.first; k < rows.last; ++k) {
        const auto [row, length, diagonal, subdiagonal] = rows.range.segments[k];
        if (length == 1) {
            const HalfRow half(rows.range.earlier, k);
            x[row] = (b[row] - half.times(x)) * (1 / diagonal);
            residual[row] = 0;
            half.addTo(-x[row], residual);
            continue;
        }
        std::copy_n(b + row, length, residual + row);
        addStreak(rows.range.earlier, k, length, -1, x, residual + row);
        solveAlong(rows.range.segments[k], residual + row, x + row, x[row - 1], 1);
        std::fill_n(residual + row, length, 0.0);
        addStreakAsColumns(rows.range.earlier, k, length, -1, x + row, residual);
        addMultiple(-subdiagonal, x + row, length, residual + row - 1);
    }
}

/// `rest` starts as the right-hand side. Each row, once solved, subtracts its share from the rows that are still to
/// come.
IFELAB_WIDE void relaxBackwards(const HalfRows& rows, double* x, double* rest) {
    for (Id k = rows.last - 1; k >= rows.first; --k) {
        const auto [row, length, diagonal, subdiagonal] = rows.range.segments[k];
        if (length == 1) {
            const HalfRow<false> half(rows.range.earlier, k);
            x[row] = (rest[row] - half.times(x)) * (1 / diagonal);
            half.addTo(-x[row], rest);
            continue;
        }
        addStreak(rows.range.earlier, k, length, -1, x, rest + row);
        addMultiple(-subdiagonal, x + row - 1, length, rest + row);
        solveAlong(rows.range.segments[k], rest + row + length - 1, x + row + length - 1, 0, -1);
        addStreakAsColumns(rows.range.earlier, k, length, -1, x + row, rest);
        rest[row - 1] -= subdiagonal * x[row];
    }
}

IFELAB_WIDE void solveRowsForwards(const HalfRows& rows, double damping, double* x) {
    for (Id k = rows.first; k < rows.last; ++k) {
        const HalfMatrix::Segment& row = rows.range.segments[k];
        x[row.first] = (x[row.first] - HalfRow(rows.range.earlier, k).times(x)) * (damping / row.diagonal);
    }
}

IFELAB_WIDE void solveRowsBackwards(const HalfRows& rows, double damping, double* x) {
    for (Id k = rows.last - 1; k >= rows.first; --k) {
        const HalfMatrix::Segment& row = rows.range.segments[k];
        x[row.first] *= damping / row.diagonal;
        HalfRow<false>(rows.range.earlier, k).addTo(-x[row.first], x);
    }
}

IFELAB_WIDE double multiplyHalves(const HalfRows& rows, const double* __restrict x, double* __restrict product) {
    double energy = 0;
    for (Id k = rows.first; k < rows.last; ++k) {
        const auto [row, length, diagonal, subdiagonal] = rows.range.segments[k];
        if (length == 1) {
            const double earlier = HalfRow(rows.range.earlier, k).timesAndAddTo(x, x[row], product);
            product[row] = earlier + diagonal * x[row];
            energy += x[row] * (product[row] + earlier);
            continue;
        }
        for (std::ptrdiff_t i = row; i < row + length; ++i)
            product[i] = diagonal / 2 * x[i] + subdiagonal * x[i - 1];
        addStreak(rows.range.earlier, k, length, 1, x, product + row);
        energy += 2 * Vector::Map(x + row, length).dot(Vector::Map(product + row, length));
        addMultiple(diagonal / 2, x + row, length, product + row);
        addStreakAsColumns(rows.range.earlier, k, length, 1, x + row, product);
        addMultiple(subdiagonal, x + row, length, product + row - 1);
    }
    return energy;
}

} // namespace

void forColours(const Lists& colours, bool forwards, const Control& control, const std::function<void(Id)>& task) {
    for (Id k = 0; k < colours.count(); ++k) {
        const std::span<const Id> tasks = colours[forwards ? k : colours.count() - 1 - k];
        forEach(countOf(tasks), 1, control, [&](Id i) { task(tasks[i]); });
    }
}

HalfMatrix::HalfMatrix(const StencilMatrix& matrix, const Control& control) {
    split(matrix);
    for (Range& range : ranges_) { // Memory is reserved on this thread, whose heap has room.
        const Id from = matrix.streakOf(range.first);
        const Id to = matrix.streakOf(range.last - 1) + 1;
        const Id entries = matrix.heads.pattern.starts[to] - matrix.heads.pattern.starts[from];
        range.segments.reserve(to - from);
        range.earlier.pattern.starts.reserve(to - from + 1);
        range.earlier.pattern.items.reserve(range.colour == 0 ? entries / 2 : entries);
        range.earlier.values.reserve(range.earlier.pattern.items.capacity());
    }
    forEach(countOf(ranges_), 1, control, [&](Id k) { fill(matrix, ranges_[k], control); });
}

Vector HalfMatrix::diagonal() const {
    Vector entries(ranges_.back().last);
    for (const Range& range : ranges_)
        for (const Segment& segment : range.segments)
            entries.segment(segment.first, segment.length).setConstant(segment.diagonal);
    return entries;
}

bool HalfMatrix::hasPositiveDiagonal() const {
    return std::ranges::all_of(ranges_, [](const Range& range) {
        return std::ranges::all_of(range.segments, [](const Segment& segment) {
            return std::isnormal(segment.diagonal) && segment.diagonal > 0;
        });
    });
}

/// Places the seams so that the long ranges, which have colour 0, hold about as many entries each. A seam is as wide as
/// the matrix's band there, and takes the first colour whose earlier seams it does not touch.
void HalfMatrix::split(const StencilMatrix& matrix) {
    constexpr Id mostRanges = 16;
    constexpr std::int64_t worthATask = 20'000;
    const Id rows = matrix.rows();
    std::vector<Id> reach(rows + 1);            // the first row that no row before this one is coupled to
    std::vector<std::int64_t> entriesBefore{0}; // of each streak, as if written out
    for (Id streak = 0; streak < matrix.heads.rows(); ++streak) {
        const std::span<const Id> columns = matrix.heads.pattern[streak];
        for (Id shift = 0; shift < matrix.lengthOf(streak) && !columns.empty(); ++shift) {
            const Id row = matrix.firsts[streak] + shift;
            reach[row + 1] = std::max(reach[row + 1], columns.back() + shift + 1);
            Id& ofFirst = reach[columns.front() + shift + 1]; // rounding can drop one of a pair of entries
            ofFirst = std::max(ofFirst, row + 1);
        }
        entriesBefore.push_back(entriesBefore.back() + std::ssize(columns) * matrix.lengthOf(streak));
    }
    for (Id row = 0; row < rows; ++row)
        reach[row + 1] = std::max({reach[row], reach[row + 1], row + 1});
    const auto rowAfter = [&](std::int64_t entries) {
        const auto streak =
            static_cast<Id>(std::ranges::upper_bound(entriesBefore, entries) - entriesBefore.begin() - 1);
        return matrix.firsts[streak] +
               static_cast<Id>((entries - entriesBefore[streak]) / countOf(matrix.heads.pattern[streak]));
    };
    const Id width = reach[rows / 2] - rows / 2 + 1;
    const Id count =
        entriesBefore.back() < 2 * worthATask
            ? 1
            : std::clamp(static_cast<Id>(std::bit_floor(static_cast<unsigned>(rows / width / 3))), 2, mostRanges);
    std::vector<Id> colourReach{rows}; // how far the latest seam of each colour reads and writes
    for (Id k = 1, first = 0; k <= count; ++k) {
        const Id even = k == count ? rows : rowAfter(entriesBefore.back() / count * k);
        const Id seam = k == count ? rows : std::max(first, even - (reach[even] - even) / 2);
        ranges_.push_back({first, seam, 0});
        first = reach[seam];
        const auto lowest = std::ranges::upper_bound(reach, seam) - reach.begin() - 1;
        const auto colour =
            std::ranges::find_if(colourReach.begin() + 1, colourReach.end(), [&](Id end) { return end <= lowest; }) -
            colourReach.begin();
        colourReach.resize(std::max<std::size_t>(colourReach.size(), colour + 1));
        colourReach[colour] = reach[first];
        ranges_.push_back({seam, first, static_cast<Id>(colour)});
    }
    std::erase_if(ranges_, [](const Range& range) { return range.first == range.last; });
    colours_ = transposed(countOf(ranges_), countOf(colourReach), [&](Id k) { return std::array{ranges_[k].colour}; });
}

const HalfMatrix::Range& HalfMatrix::rangeOf(Id row) const {
    return *std::ranges::upper_bound(ranges_, row, {}, &Range::last);
}

/// Cuts the streaks into segments, along which each entry stays within one range, and stores their first rows.
void HalfMatrix::fill(const StencilMatrix& matrix, Range& range, const Control& control) const {
    const auto holderOf = [&](Id column) -> const Range& {
        return column >= range.first && column < range.last ? range : rangeOf(column);
    };
    for (Id row = range.first, streak = matrix.streakOf(row); row < range.last; row += range.segments.back().length) {
        control.checkAt(range.segments.size());
        streak += row == matrix.firsts[streak + 1] ? 1 : 0;
        const std::span<const Id> columns = matrix.heads.pattern[streak];
        const double* values = matrix.heads.values.data() + matrix.heads.pattern.starts[streak];
        const Id shift = row - matrix.firsts[streak];
        Segment segment{row, row == range.first ? 1 : std::min(range.last, matrix.firsts[streak + 1]) - row};
        for (std::size_t k = 0; k < columns.size() && segment.length > 1; ++k) {
            const Id column = columns[k] + shift;
            segment.length = std::min({segment.length, holderOf(column).last - column,
                                       std::abs(column - row) > 1 ? std::abs(column - row) : segment.length});
        }
        for (std::size_t k = 0; k < columns.size(); ++k) {
            const Id column = columns[k] + shift;
            const Range& holder = holderOf(column);
            if (column == row)
                segment.diagonal = values[k];
            else if (column == row - 1 && segment.length > 1)
                segment.subdiagonal = values[k];
            else if (values[k] != 0 && (&holder == &range ? column < row : holder.colour < range.colour))
                range.earlier.append(column, values[k]);
        }
        range.earlier.endRow();
        range.segments.push_back(segment);
    }
}

template <class Visit>
void HalfMatrix::sweep(bool forwards, const Control& control, const Visit& visit) const {
    constexpr Id grain = 1 << 14;
    forColours(colours_, forwards, control, [&](Id k) {
        const Id count = countOf(ranges_[k].segments);
        for (Id batch = 0, batches = runCount(count, grain); batch < batches; ++batch) {
            control.check();
            const Id first = grain * (forwards ? batch : batches - 1 - batch);
            visit(k, HalfRows{ranges_[k], first, std::min(first + grain, count)});
        }
    });
}

double HalfMatrix::multiply(const Vector& x, Vector& product, const Control& control) const {
    Vector energies = Vector::Zero(countOf(ranges_));
    sweep(true, control,
          [&](Id k, const HalfRows& rows) { energies[k] += multiplyHalves(rows, x.data(), product.data()); });
    return energies.sum();
}

void HalfMatrix::sweepFromZero(const Vector& b, Vector& x, Vector& residual, const Control& control) const {
    sweep(true, control, [&](Id, const HalfRows& rows) { relaxForwards(rows, b.data(), x.data(), residual.data()); });
}

void HalfMatrix::sweepBackwards(const Vector& b, Vector& x, Vector& work, const Control& control) const {
    forRuns(countOf(work), 1 << 15, control,
            [&](Id first, Id last) { work.segment(first, last - first) = b.segment(first, last - first); });
    sweep(false, control, [&](Id, const HalfRows& rows) { relaxBackwards(rows, x.data(), work.data()); });
}

void HalfMatrix::solveLower(double damping, Vector& x, const Control& control) const {
    sweep(true, control, [&](Id, const HalfRows& rows) { solveRowsForwards(rows, damping, x.data()); });
}

void HalfMatrix::solveUpper(double damping, Vector& x, const Control& control) const {
    sweep(false, control, [&](Id, const HalfRows& rows) { solveRowsBackwards(rows, damping, x.data()); });
}

SparseMatrix HalfMatrix::timesLower(const SparseMatrix& left, double ofDiagonal, const Control& control) const {
    const auto rowOfProduct = [&, sum = RowSum(ranges_.back().last)](Id row, SparseMatrix& rows) mutable {
        for (Id entry = left.pattern.starts[row]; const Id middle : left.pattern[row]) {
            const double factor = left.values[entry++];
            const Range& range = rangeOf(middle);
            sum.add(middle, factor * ofDiagonal * range.segments[middle - range.first].diagonal);
            sum.addRow(factor, range.earlier, middle - range.first);
        }
        sum.appendTo(rows);
    };
    return matrixByRows(left.rows(), control, rowOfProduct, runCount(left.rows(), 16));
}

} // namespace ifelab
