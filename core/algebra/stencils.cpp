#include "core/algebra/stencils.h"

#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

namespace ifelab {
namespace {

/// Adds the products of 4 * Quads rows of a streak with x. The sums stay in registers while all the entries pass.
template <std::ptrdiff_t Quads>
void addQuads(std::span<const Id> columns, const double* values, double factor, const double* x, double* sums) {
    std::array<Quad, Quads> own{};
    for (std::size_t k = 0; k < columns.size(); ++k)
        for (std::ptrdiff_t q = 0; q < Quads; ++q)
            own[q].lanes += values[k] * Quad::at(x + columns[k] + 4 * q).lanes;
    for (std::ptrdiff_t q = 0; q < Quads; ++q)
        own[q].subtractFrom(sums + 4 * q, -factor);
}

} // namespace

IFELAB_WIDE void addStreak(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x,
                           double* sums) {
    const std::span<const Id> columns = heads.pattern[streak];
    const double* values = heads.values.data() + heads.pattern.starts[streak];
    Id row = 0;
    for (; row + 16 <= length; row += 16)
        addQuads<4>(columns, values, factor, x + row, sums + row);
    for (; row + 4 <= length; row += 4)
        addQuads<1>(columns, values, factor, x + row, sums + row);
    for (; row < length; ++row) {
        double own = 0;
        for (std::size_t k = 0; k < columns.size(); ++k)
            own += values[k] * x[columns[k] + row];
        sums[row] += factor * own;
    }
}

IFELAB_WIDE void addStreakAsColumns(const SparseMatrix& heads, Id streak, Id length, double factor,
                                    const double* __restrict x, double* __restrict sums) {
    const std::span<const Id> columns = heads.pattern[streak];
    const double* values = heads.values.data() + heads.pattern.starts[streak];
    for (std::size_t k = 0; k < columns.size(); ++k)
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < length; ++i)
            sums[columns[k] + i] += factor * values[k] * x[i];
}

RowFinder::RowFinder(const StencilMatrix& matrix) : matrix_(matrix) {
    streakOf_.reserve(matrix.rows());
    for (Id streak = 0; streak < matrix.heads.rows(); ++streak)
        streakOf_.resize(matrix.firsts[streak + 1], streak);
}

StencilMatrix StencilMatrix::writtenOut(SparseMatrix rows) {
    std::vector<Id> firsts = consecutive(0, rows.rows() + 1);
    return {std::move(rows), std::move(firsts)};
}

double StencilMatrix::entries() const {
    double count = 0;
    for (Id streak = 0; streak < heads.rows(); ++streak)
        count += static_cast<double>(lengthOf(streak)) * countOf(heads.pattern[streak]);
    return count;
}

Id StencilMatrix::streakOf(Id row) const {
    if (isWrittenOut())
        return row;
    return static_cast<Id>(std::upper_bound(firsts.begin(), firsts.end(), row) - firsts.begin()) - 1;
}

void StencilMatrix::addProduct(const Vector& x, Vector& sums) const {
    forRuns(rows(), rowsPerRun(heads), {}, [&](Id first, Id last) {
        for (Id streak = streakOf(first), row = first; row < last; row = firsts[++streak]) {
            const double* shifted = x.data() + (row - firsts[streak]);
            if (const Id length = std::min(last, firsts[streak + 1]) - row; length == 1)
                sums[row] += heads.rowTimes(streak, shifted);
            else
                addStreak(heads, streak, length, 1, shifted, &sums[row]);
        }
    });
}

Vector StencilMatrix::operator*(const Vector& x) const {
    Vector product = Vector::Zero(rows());
    addProduct(x, product);
    return product;
}

/// Each entry of a streak's first row stands for a range of columns. The transpose's streaks lie between the ends of
/// all those ranges.
StencilMatrix StencilMatrix::transposed(Id columns) const {
    std::vector<Id> streakAt(columns + 1, none);
    streakAt.front() = streakAt.back() = 0;
    for (Id streak = 0; streak < heads.rows(); ++streak)
        for (const Id column : heads.pattern[streak])
            streakAt[column] = streakAt[column + lengthOf(streak)] = 0;
    StencilMatrix result{{}, {}};
    for (Id column = 0; column <= columns; ++column) {
        if (streakAt[column] != none) {
            streakAt[column] = countOf(result.firsts);
            result.firsts.push_back(column);
        }
    }
    const auto forEntries = [&](const auto& visit) { // backwards
        for (Id streak = heads.rows() - 1; streak >= 0; --streak) {
            for (Id k = heads.pattern.starts[streak]; k < heads.pattern.starts[streak + 1]; ++k) {
                const Id column = heads.pattern.items[k];
                for (Id own = streakAt[column]; own < streakAt[column + lengthOf(streak)]; ++own)
                    visit(own, firsts[streak] + result.firsts[own] - column, heads.values[k]);
            }
        }
    };
    Lists& pattern = result.heads.pattern;
    pattern.starts.resize(result.firsts.size());
    forEntries([&](Id own, Id, double) { ++pattern.starts[own]; });
    std::partial_sum(pattern.starts.begin(), pattern.starts.end(), pattern.starts.begin());
    pattern.items.resize(pattern.starts.back());
    result.heads.values.resize(pattern.starts.back());
    forEntries([&](Id own, Id row, double value) {
        pattern.items[--pattern.starts[own]] = row;
        result.heads.values[pattern.starts[own]] = value;
    });
    return result;
}

SparseMatrix StencilMatrix::chosenRows(const std::vector<Id>& chosen) const {
    SparseMatrix result;
    result.values.reserve(countOf(chosen) == rows() ? static_cast<std::size_t>(entries()) : 0);
    result.pattern.items.reserve(result.values.capacity());
    for (const Id row : chosen) {
        const Id streak = streakOf(row);
        const std::span<const Id> columns = heads.pattern[streak];
        const auto values = heads.values.begin() + heads.pattern.starts[streak];
        result.values.insert(result.values.end(), values, values + countOf(columns));
        result.pattern.add(columns);
        for (Id& column : std::span(result.pattern.items).last(columns.size()))
            column += row - firsts[streak];
    }
    return result;
}

SparseMatrix StencilMatrix::expanded() const {
    requireCountable(entries());
    return chosenRows(consecutive(0, rows()));
}

} // namespace ifelab
