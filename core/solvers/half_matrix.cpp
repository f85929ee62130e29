#include "core/solvers/half_matrix.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

#include <bit>

namespace ifelab {
namespace {

/// Rows with this many entries in their half are searched for quads.
constexpr Id worthPacking = 24;

/// Some runs of a stretch.
struct HalfRows {
    const SparseMatrix& earlier;
    const SparseMatrix& quads;
    const HalfMatrix::Run* runs;
    Id first;
    Id last;
};

/// The entries of a row that are stored `Width` to a column number.
template <int Width>
struct Entries {
    const Id* columns;
    const double* values;
    std::ptrdiff_t size;

    Entries(const SparseMatrix& matrix, Id row)
        : columns(matrix.pattern.items.data() + matrix.pattern.starts[row]),
          values(matrix.values.data() + std::ptrdiff_t{Width} * matrix.pattern.starts[row]),
          size(matrix.pattern.starts[row + 1] - matrix.pattern.starts[row]) {}
};

/// A sweep that goes backwards reads each row backwards too, so that the processor can foresee its walk through memory.
template <bool Forwards = true>
struct HalfRow {
    Entries<1> singles;
    Entries<4> quads;

    HalfRow(const HalfRows& rows, Id row) : singles(rows.earlier, row), quads(rows.quads, row) {}

    static std::ptrdiff_t placeOf(std::ptrdiff_t step, std::ptrdiff_t size) {
        return Forwards ? step : size - 1 - step;
    }

    /// In several sums, since each addition waits for the one before it.
    double times(const double* x) const {
        const auto [columns, values, size] = singles;
        const auto term = [&, values = values, columns = columns, size = size](std::ptrdiff_t step) {
            return values[placeOf(step, size)] * x[columns[placeOf(step, size)]];
        };
        double even = 0;
        double odd = size % 2 == 0 ? 0 : term(0);
        for (std::ptrdiff_t step = size % 2; step < size; step += 2) {
            even += term(step);
            odd += term(step + 1);
        }
        if (quads.size == 0)
            return even + odd;
        std::array<Quad, 2> sums{};
        for (std::ptrdiff_t step = 0; step < quads.size; ++step) {
            const std::ptrdiff_t k = placeOf(step, quads.size);
            sums[0].lanes += Quad::at(quads.values + 4 * k).lanes * Quad::at(x + quads.columns[k]).lanes;
            std::swap(sums[0], sums[1]);
        }
        return even + odd + Quad{sums[0].lanes + sums[1].lanes}.sum();
    }
    /// As a column.
    void addTo(double factor, double* __restrict sums) const {
#pragma GCC unroll 2
        for (std::ptrdiff_t step = 0; step < singles.size; ++step)
            sums[singles.columns[placeOf(step, singles.size)]] += factor * singles.values[placeOf(step, singles.size)];
        for (std::ptrdiff_t step = 0; step < quads.size; ++step) {
            const std::ptrdiff_t k = placeOf(step, quads.size);
            Quad::at(quads.values + 4 * k).subtractFrom(sums + quads.columns[k], -factor);
        }
    }
    /// Both in one walk.
    double timesAndAddTo(const double* __restrict x, double factor, double* __restrict sums) const {
        double sum = 0;
        for (std::ptrdiff_t k = 0; k < singles.size; ++k) {
            sum += singles.values[k] * x[singles.columns[k]];
            sums[singles.columns[k]] += factor * singles.values[k];
        }
        Quad inLanes;
        for (std::ptrdiff_t k = 0; k < quads.size; ++k) {
            const Quad entries = Quad::at(quads.values + 4 * k);
            inLanes.lanes += entries.lanes * Quad::at(x + quads.columns[k]).lanes;
            entries.subtractFrom(sums + quads.columns[k], -factor);
        }
        return sum + inLanes.sum();
    }
};

/// Sets x to `sums` over the diagonal, less what the row before has just been given. Both go by `step`.
void solveAlong(const HalfMatrix::Run& run, const double* sums, double* x, double newest, std::ptrdiff_t step) {
    const double inverse = 1 / run.diagonal;
    const double share = inverse * run.beside;
    const std::ptrdiff_t end = step * run.length;
    if (share == 0)
        for (std::ptrdiff_t i = 0; i != end; i += step)
            x[i] = inverse * sums[i];
    else
        for (std::ptrdiff_t i = 0; i != end; i += step)
            x[i] = newest = inverse * sums[i] - share * newest;
}

void addMultiple(double factor, const double* x, Id length, double* sums) {
    if (factor != 0) // a run may have nothing beside its diagonal
        subtractMultiple(-factor, x, length, sums);
}

IFELAB_WIDE void relaxForwards(const HalfRows& rows, const double* b, double* x, double* residual) {
    for (Id k = rows.first; k < rows.last; ++k) {
        const auto [row, length, diagonal, beside] = rows.runs[k];
        if (length == 1) {
            const HalfRow half(rows, k);
            x[row] = (b[row] - half.times(x)) * (1 / diagonal);
            residual[row] = 0;
            half.addTo(-x[row], residual);
            continue;
        }
        std::copy_n(b + row, length, residual + row);
        addStreak(rows.earlier, k, length, -1, x, residual + row);
        solveAlong(rows.runs[k], residual + row, x + row, x[row - 1], 1);
        std::fill_n(residual + row, length, 0.0);
        addStreakAsColumns(rows.earlier, k, length, -1, x + row, residual);
        addMultiple(-beside, x + row, length, residual + row - 1);
    }
}

/// `rest` starts as the right-hand side, and loses what the rows that are done pass to those that are not.
IFELAB_WIDE void relaxBackwards(const HalfRows& rows, double* x, double* rest) {
    for (Id k = rows.last - 1; k >= rows.first; --k) {
        const auto [row, length, diagonal, beside] = rows.runs[k];
        if (length == 1) {
            const HalfRow<false> half(rows, k);
            x[row] = (rest[row] - half.times(x)) * (1 / diagonal);
            half.addTo(-x[row], rest);
            continue;
        }
        addStreak(rows.earlier, k, length, -1, x, rest + row);
        addMultiple(-beside, x + row - 1, length, rest + row);
        solveAlong(rows.runs[k], rest + row + length - 1, x + row + length - 1, 0, -1);
        addStreakAsColumns(rows.earlier, k, length, -1, x + row, rest);
        rest[row - 1] -= beside * x[row];
    }
}

IFELAB_WIDE void substituteEarlier(const HalfRows& rows, double damping, double* x) {
    for (Id k = rows.first; k < rows.last; ++k) {
        const HalfMatrix::Run& run = rows.runs[k];
        x[run.first] = (x[run.first] - HalfRow(rows, k).times(x)) * (damping / run.diagonal);
    }
}

IFELAB_WIDE void substituteLater(const HalfRows& rows, double damping, double* x) {
    for (Id k = rows.last - 1; k >= rows.first; --k) {
        const HalfMatrix::Run& run = rows.runs[k];
        const HalfRow<false> half(rows, k);
        half.addTo(-(x[run.first] *= damping / run.diagonal), x);
    }
}

/// Adds multiples of rows to `sums`, and moves all that to a new row of `matrix`. So far `sums` is zero but in the
/// columns `begun`.
IFELAB_WIDE void appendSum(std::span<const HalfRow<>> rows, const double* factors, std::span<const Id> begun,
                           double* sums, SparseMatrix& matrix) {
    for (const HalfRow<>& row : rows)
        row.addTo(*factors++, sums);
    const auto take = [&](Id column) {
        if (sums[column] != 0)
            matrix.append(column, std::exchange(sums[column], 0));
    };
    std::ranges::for_each(begun, take);
    for (const HalfRow<>& row : rows) {
        std::for_each_n(row.singles.columns, row.singles.size, take);
        for (const Id first : std::span(row.quads.columns, row.quads.size))
            for (Id k = 0; k < 4; ++k)
                take(first + k);
    }
    matrix.endRow();
}

IFELAB_WIDE double multiplyHalves(const HalfRows& rows, const double* __restrict x, double* __restrict product) {
    double energy = 0;
    for (Id k = rows.first; k < rows.last; ++k) {
        const auto [row, length, diagonal, beside] = rows.runs[k];
        if (length == 1) {
            const double earlier = HalfRow(rows, k).timesAndAddTo(x, x[row], product);
            product[row] = earlier + diagonal * x[row];
            energy += x[row] * (product[row] + earlier);
            continue;
        }
        for (std::ptrdiff_t i = row; i < row + length; ++i)
            product[i] = diagonal / 2 * x[i] + beside * x[i - 1];
        addStreak(rows.earlier, k, length, 1, x, product + row);
        energy += 2 * Vector::Map(x + row, length).dot(Vector::Map(product + row, length));
        addMultiple(diagonal / 2, x + row, length, product + row);
        addStreakAsColumns(rows.earlier, k, length, 1, x + row, product);
        addMultiple(beside, x + row, length, product + row - 1);
    }
    return energy;
}

} // namespace

HalfMatrix::HalfMatrix(const StencilMatrix& matrix, const Control& control) {
    split(matrix);
    for (Stretch& stretch : stretches_) { // on this thread, whose heap has room
        const Id from = matrix.streakOf(stretch.first);
        const Id to = matrix.streakOf(stretch.last - 1) + 1;
        std::size_t singles = 0;
        std::size_t quads = 0;
        for (Id streak = from; streak < to; ++streak) {
            const Id entries = (countOf(matrix.heads.pattern[streak]) - 1) / (stretch.turn == 0 ? 2 : 1);
            const bool isPacked = entries >= worthPacking && matrix.lengthOf(streak) == 1;
            singles += isPacked ? entries / 8 : entries;
            quads += isPacked ? entries / 3 : 0;
        }
        stretch.runs.reserve(to - from);
        for (const auto& [rows, count, width] :
             {std::tuple{&stretch.earlier, singles, 1}, std::tuple{&stretch.quads, quads, 4}}) {
            rows->pattern.starts.reserve(to - from + 1);
            rows->pattern.items.reserve(count);
            rows->values.reserve(width * count);
        }
    }
    forEach(countOf(stretches_), 1, control, [&](Id k) { fill(matrix, stretches_[k], control); });
}

bool HalfMatrix::hasPositiveDiagonal() const {
    return std::ranges::all_of(stretches_, [](const Stretch& stretch) {
        return std::ranges::all_of(stretch.runs,
                                   [](const Run& run) { return std::isnormal(run.diagonal) && run.diagonal > 0; });
    });
}

void HalfMatrix::split(const StencilMatrix& matrix) {
    constexpr Id mostStretches = 16;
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
            : std::clamp(static_cast<Id>(std::bit_floor(static_cast<unsigned>(rows / width / 3))), 2, mostStretches);
    std::vector<Id> turnReach{rows}; // how far the latest seam of each turn reads and writes
    for (Id k = 1, first = 0; k <= count; ++k) {
        const Id even = k == count ? rows : rowAfter(entriesBefore.back() / count * k);
        const Id seam = k == count ? rows : std::max(first, even - (reach[even] - even) / 2);
        stretches_.push_back({first, seam, 0});
        first = reach[seam];
        const auto lowest = std::ranges::upper_bound(reach, seam) - reach.begin() - 1;
        const auto turn =
            std::ranges::find_if(turnReach.begin() + 1, turnReach.end(), [&](Id end) { return end <= lowest; }) -
            turnReach.begin();
        turnReach.resize(std::max<std::size_t>(turnReach.size(), turn + 1));
        turnReach[turn] = reach[first];
        stretches_.push_back({seam, first, static_cast<Id>(turn)});
    }
    std::erase_if(stretches_, [](const Stretch& stretch) { return stretch.first == stretch.last; });
    turns_ = transposed(countOf(stretches_), countOf(turnReach), [&](Id k) { return std::array{stretches_[k].turn}; });
}

const HalfMatrix::Stretch& HalfMatrix::stretchOf(Id row) const {
    return *std::ranges::upper_bound(stretches_, row, {}, &Stretch::last);
}

/// A streak is cut into runs, along which each entry stays in one stretch.
void HalfMatrix::fill(const StencilMatrix& matrix, Stretch& stretch, const Control& control) const {
    const auto holderOf = [&](Id column) -> const Stretch& {
        return column >= stretch.first && column < stretch.last ? stretch : stretchOf(column);
    };
    for (Id row = stretch.first, streak = matrix.streakOf(row); row < stretch.last; row += stretch.runs.back().length) {
        control.checkAt(stretch.runs.size());
        streak += row == matrix.firsts[streak + 1] ? 1 : 0;
        const std::span<const Id> columns = matrix.heads.pattern[streak];
        const double* values = matrix.heads.values.data() + matrix.heads.pattern.starts[streak];
        const Id shift = row - matrix.firsts[streak];
        Run run{row, row == stretch.first ? 1 : std::min(stretch.last, matrix.firsts[streak + 1]) - row};
        for (std::size_t k = 0; k < columns.size() && run.length > 1; ++k) {
            const Id column = columns[k] + shift;
            run.length = std::min({run.length, holderOf(column).last - column,
                                   std::abs(column - row) > 1 ? std::abs(column - row) : run.length});
        }
        for (std::size_t k = 0; k < columns.size(); ++k) {
            const Id column = columns[k] + shift;
            const Stretch& holder = holderOf(column);
            if (column == row)
                run.diagonal = values[k];
            else if (column == row - 1 && run.length > 1)
                run.beside = values[k];
            else if (values[k] != 0 && (&holder == &stretch ? column < row : holder.turn < stretch.turn))
                stretch.earlier.append(column, values[k]);
        }
        if (run.length == 1)
            packQuads(stretch, row);
        stretch.earlier.endRow();
        stretch.quads.pattern.starts.push_back(countOf(stretch.quads.pattern.items));
        stretch.runs.push_back(run);
    }
}

/// Of the row that is being written, if it is long: the unknowns of a cell, or of cells along a line, come in runs. The
/// zeros that fill a quad lie between true entries in one stretch, where no other thread is at work.
void HalfMatrix::packQuads(Stretch& stretch, Id row) const {
    std::vector<Id>& columns = stretch.earlier.pattern.items;
    std::vector<double>& values = stretch.earlier.values;
    Id kept = stretch.earlier.pattern.starts.back();
    const Id end = countOf(columns);
    if (end - kept < worthPacking)
        return;
    for (Id k = kept, limit = 0; k < end;) {
        const Id first = columns[k];
        if (first >= limit)
            limit = std::min({stretchOf(first).last, columns.back() + 1, first < row ? row : columns.back() + 1});
        if (first + 4 > limit || columns[k + 1] >= first + 4) {
            columns[kept] = first;
            values[kept++] = values[k++];
            continue;
        }
        std::array<double, 4> quad{};
        for (; k < end && columns[k] < first + 4; ++k)
            quad[columns[k] - first] = values[k];
        stretch.quads.pattern.items.push_back(first);
        stretch.quads.values.insert(stretch.quads.values.end(), quad.begin(), quad.end());
    }
    columns.resize(kept);
    values.resize(kept);
}

template <class Visit>
void HalfMatrix::sweep(bool forwards, const Control& control, const Visit& visit) const {
    constexpr Id grain = 1 << 14;
    for (Id k = 0; k < turns_.count(); ++k) {
        const std::span<const Id> turn = turns_[forwards ? k : turns_.count() - 1 - k];
        forEach(countOf(turn), 1, control, [&](Id place) {
            const Stretch& stretch = stretches_[turn[place]];
            const Id count = countOf(stretch.runs);
            for (Id batch = 0, batches = runCount(count, grain); batch < batches; ++batch) {
                control.check();
                const Id first = grain * (forwards ? batch : batches - 1 - batch);
                visit(turn[place], HalfRows{stretch.earlier, stretch.quads, stretch.runs.data(), first,
                                            std::min(first + grain, count)});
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
    forRuns(countOf(work), 1 << 15, control,
            [&](Id first, Id last) { work.segment(first, last - first) = b.segment(first, last - first); });
    sweep(false, control, [&](Id, const HalfRows& rows) { relaxBackwards(rows, x.data(), work.data()); });
}

void HalfMatrix::solveLower(double damping, Vector& x, const Control& control) const {
    sweep(true, control, [&](Id, const HalfRows& rows) { substituteEarlier(rows, damping, x.data()); });
}

void HalfMatrix::solveUpper(double damping, Vector& x, const Control& control) const {
    sweep(false, control, [&](Id, const HalfRows& rows) { substituteLater(rows, damping, x.data()); });
}

Vector HalfMatrix::diagonal() const {
    Vector entries(stretches_.back().last);
    for (const Stretch& stretch : stretches_)
        for (const Run& run : stretch.runs)
            entries.segment(run.first, run.length).setConstant(run.diagonal);
    return entries;
}

SparseMatrix HalfMatrix::timesLower(const SparseMatrix& left, double ofDiagonal, const Control& control) const {
    const Id grain = runCount(left.rows(), 16);
    std::vector<SparseMatrix> parts(runCount(left.rows(), grain));
    forRuns(left.rows(), grain, control, [&](Id first, Id last) {
        Vector sums = Vector::Zero(stretches_.back().last);
        std::vector<HalfRow<>> terms;
        for (Id row = first; row < last; ++row) {
            control.check();
            terms.clear();
            for (Id k = left.pattern.starts[row]; k < left.pattern.starts[row + 1]; ++k) {
                const Id middle = left.pattern.items[k];
                const Stretch& stretch = stretchOf(middle);
                terms.emplace_back(HalfRows{stretch.earlier, stretch.quads, nullptr, 0, 0}, middle - stretch.first);
                sums[middle] += left.values[k] * ofDiagonal * stretch.runs[middle - stretch.first].diagonal;
            }
            appendSum(terms, left.values.data() + left.pattern.starts[row], left.pattern[row], sums.data(),
                      parts[first / grain]);
        }
    });
    return stacked(parts, control);
}

} // namespace ifelab
