#include "core/solvers/gauss_seidel.h"

namespace ifelab {

GaussSeidel::GaussSeidel(const SparseMatrix& matrix, const Control& control) : inverseDiagonal_(matrix.rows()) {
    constexpr Id mostStretches = 8;
    constexpr Id shortestStretch = 8000;
    const Id length = std::max(shortestStretch, runCount(matrix.rows(), mostStretches));
    stretches_.resize(runCount(matrix.rows(), length));
    for (Id k = 0; k < countOf(stretches_); ++k) { // on this thread, whose heap has room
        const Id last = std::min(matrix.rows(), (k + 1) * length);
        const Id entries = (matrix.pattern.starts[last] - matrix.pattern.starts[k * length] - (last - k * length)) / 2;
        for (SparseMatrix* triangle : {&stretches_[k].lower, &stretches_[k].upper}) {
            triangle->pattern.starts.reserve(length + 1);
            triangle->pattern.items.reserve(entries);
            triangle->values.reserve(entries);
        }
    }
    forRuns(matrix.rows(), length, control, [&](Id first, Id last) {
        Stretch& stretch = stretches_[first / length];
        stretch.first = first;
        for (Id row = first; row < last; ++row) {
            inverseDiagonal_[row] = 0;
            for (Id k = matrix.pattern.starts[row]; k < matrix.pattern.starts[row + 1]; ++k) {
                const Id column = matrix.pattern.items[k];
                const double value = matrix.values[k];
                if (value == 0)
                    continue;
                if (column == row) {
                    inverseDiagonal_[row] = 1 / value;
                } else if (column < first || column >= last) {
                    stretch.outside.push_back({row, column, value});
                } else {
                    SparseMatrix& triangle = column < row ? stretch.lower : stretch.upper;
                    triangle.pattern.items.push_back(column);
                    triangle.values.push_back(value);
                }
            }
            for (SparseMatrix* triangle : {&stretch.lower, &stretch.upper})
                triangle->pattern.starts.push_back(countOf(triangle->values));
        }
    });
}

void GaussSeidel::forwards(const Vector& b, Vector& x, Vector& residual) const {
    forEach(countOf(stretches_), 1, {}, [&](Id k) {
        const auto& [first, lower, upper, outside] = stretches_[k];
        for (Id i = 0; i < lower.rows(); ++i)
            x[first + i] = (b[first + i] - lower.rowTimes(i, x.data())) * inverseDiagonal_[first + i];
        for (Id i = upper.rows() - 1; i >= 0; --i) // from the end, which is still in cache
            residual[first + i] = -upper.rowTimes(i, x.data());
    });
    for (const Stretch& stretch : stretches_)
        for (const SparseMatrix::Entry& entry : stretch.outside)
            residual[entry.row] -= entry.value * x[entry.column];
}

void GaussSeidel::backwards(const Vector& b, Vector& x) const {
    std::vector<std::vector<double>> lagged(stretches_.size());
    for (std::size_t k = 0; k < stretches_.size(); ++k)
        for (const SparseMatrix::Entry& entry : stretches_[k].outside)
            lagged[k].push_back(entry.value * x[entry.column]);
    forEach(countOf(stretches_), 1, {}, [&](Id k) {
        const auto& [first, lower, upper, outside] = stretches_[k];
        Id next = countOf(outside) - 1;
        for (Id i = lower.rows() - 1; i >= 0; --i) {
            double sum = b[first + i] - lower.rowTimes(i, x.data());
            for (; next >= 0 && outside[next].row == first + i; --next)
                sum -= lagged[k][next];
            for (Id entry = upper.pattern.starts[i + 1] - 1; entry >= upper.pattern.starts[i]; --entry)
                sum -= upper.values[entry] * x[upper.pattern.items[entry]]; // the newest value comes last
            x[first + i] = sum * inverseDiagonal_[first + i];
        }
    });
}

} // namespace ifelab
