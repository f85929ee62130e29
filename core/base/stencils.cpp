#include "core/base/stencils.h"

#include "core/base/wide.h"

namespace ifelab {
namespace {

IFELAB_WIDE void addMultiple(double factor, const double* __restrict x, Id length, double* __restrict sums) {
    for (Id i = 0; i < length; ++i)
        sums[i] += factor * x[i];
}

void appendShifted(const SparseMatrix& heads, Id streak, Id shift, SparseMatrix& rows) {
    for (Id k = heads.pattern.starts[streak]; k < heads.pattern.starts[streak + 1]; ++k)
        rows.append(heads.pattern.items[k] + shift, heads.values[k]);
    rows.endRow();
}

} // namespace

void addStreak(const SparseMatrix& heads, Id streak, Id length, double factor, const double* x, double* sums) {
    for (Id k = heads.pattern.starts[streak]; k < heads.pattern.starts[streak + 1]; ++k)
        if (heads.values[k] != 0)
            addMultiple(factor * heads.values[k], x + heads.pattern.items[k], length, sums);
}

Id StencilMatrix::streakOf(Id row) const {
    if (isWrittenOut())
        return row;
    return static_cast<Id>(std::upper_bound(firsts.begin(), firsts.end(), row) - firsts.begin()) - 1;
}

void StencilMatrix::multiply(const Vector& x, Id first, Id last, Vector& product) const {
    for (Id streak = streakOf(first), row = first; row < last; row = firsts[++streak]) {
        const double* shifted = x.data() + (row - firsts[streak]);
        if (const Id length = std::min(last, firsts[streak + 1]) - row; length == 1) {
            product[row] = heads.rowTimes(streak, shifted);
        } else {
            product.segment(row, length).setZero();
            addStreak(heads, streak, length, 1, shifted, &product[row]);
        }
    }
}

Vector StencilMatrix::operator*(const Vector& x) const {
    Vector product(rows());
    forRuns(rows(), rowsPerRun(heads), {}, [&](Id first, Id last) { multiply(x, first, last, product); });
    return product;
}

SparseMatrix StencilMatrix::chosenRows(const std::vector<Id>& chosen) const {
    SparseMatrix result;
    for (const Id row : chosen) {
        const Id streak = streakOf(row);
        appendShifted(heads, streak, row - firsts[streak], result);
    }
    return result;
}

SparseMatrix StencilMatrix::expanded() const {
    SparseMatrix result{{std::vector<Id>(rows() + 1), {}}, {}};
    std::vector<Id>& starts = result.pattern.starts;
    for (Id streak = 0; streak < heads.rows(); ++streak)
        for (Id row = firsts[streak]; row < firsts[streak + 1]; ++row)
            starts[row + 1] = starts[row] + countOf(heads.pattern[streak]);
    result.pattern.items.resize(starts.back());
    result.values.resize(starts.back());
    for (Id streak = 0, next = 0; streak < heads.rows(); ++streak) {
        const std::span<const Id> columns = heads.pattern[streak];
        const double* values = heads.values.data() + heads.pattern.starts[streak];
        for (Id shift = 0; shift < firsts[streak + 1] - firsts[streak]; ++shift) {
            for (std::size_t k = 0; k < columns.size(); ++k, ++next) {
                result.pattern.items[next] = columns[k] + shift;
                result.values[next] = values[k];
            }
        }
    }
    return result;
}

} // namespace ifelab
