#include "core/solvers/gauss_seidel.h"

namespace ifelab {

GaussSeidel::GaussSeidel(const StencilMatrix& matrix, const Control& control) {
    constexpr Id mostStretches = 8;
    constexpr Id shortestStretch = 8000;
    const Id length = std::max(shortestStretch, runCount(matrix.rows(), mostStretches));
    stretches_.resize(runCount(matrix.rows(), length));
    for (Id k = 0; k < countOf(stretches_); ++k) { // on this thread, whose heap has room
        Stretch& stretch = stretches_[k];
        stretch.first = k * length;
        stretch.last = std::min(matrix.rows(), (k + 1) * length);
        const Id from = matrix.streakOf(stretch.first);
        const Id to = matrix.streakOf(stretch.last - 1) + 1;
        const Id entries = (matrix.heads.pattern.starts[to] - matrix.heads.pattern.starts[from] - (to - from)) / 2;
        stretch.streaks.reserve(to - from);
        for (SparseMatrix* triangle : {&stretch.lower, &stretch.upper}) {
            triangle->pattern.starts.reserve(to - from + 1);
            triangle->pattern.items.reserve(entries);
            triangle->values.reserve(entries);
        }
    }
    forEach(countOf(stretches_), 1, control, [&](Id k) {
        Stretch& stretch = stretches_[k];
        for (Id row = stretch.first, streak = matrix.streakOf(row); row < stretch.last; ++streak) {
            const Id head = matrix.firsts[streak];
            const Id end = matrix.firsts[streak + 1];
            const std::span<const Id> columns = matrix.heads.pattern[streak];
            const bool staysInside = !columns.empty() && std::min(columns.front(), head - 1) >= stretch.first &&
                                     std::max(columns.back(), head + 1) + end - head <= stretch.last;
            for (const Id step = staysInside ? end - head : 1; row < std::min(end, stretch.last); row += step)
                stretch.add(matrix, streak, row, step);
        }
    });
}

void GaussSeidel::Stretch::add(const StencilMatrix& matrix, Id streak, Id row, Id length) {
    Streak& added = streaks.emplace_back(Streak{row, length});
    for (Id k = matrix.heads.pattern.starts[streak]; k < matrix.heads.pattern.starts[streak + 1]; ++k) {
        const Id column = matrix.heads.pattern.items[k] + row - matrix.firsts[streak];
        const double value = matrix.heads.values[k];
        if (value == 0)
            continue;
        if (column == row) {
            added.inverseDiagonal = 1 / value;
        } else if (length > 1 && std::abs(column - row) == 1) {
            added.beside = value;
        } else if (column < first || column >= last) {
            outside.push_back({row, column, value});
        } else {
            SparseMatrix& triangle = column < row ? lower : upper;
            triangle.append(column, value);
        }
    }
    for (SparseMatrix* triangle : {&lower, &upper})
        triangle->endRow();
}

bool GaussSeidel::hasPositiveDiagonal() const {
    return std::all_of(stretches_.begin(), stretches_.end(), [](const Stretch& stretch) {
        return std::all_of(stretch.streaks.begin(), stretch.streaks.end(), [](const Streak& streak) {
            return streak.inverseDiagonal > 0 && std::isfinite(streak.inverseDiagonal);
        });
    });
}

void GaussSeidel::Stretch::forwards(const Vector& b, Vector& x, Vector& residual) const {
    for (Id k = 0; k < countOf(streaks); ++k) {
        const auto [row, length, inverse, beside] = streaks[k];
        if (length == 1) {
            x[row] = (b[row] - lower.rowTimes(k, x.data())) * inverse;
            continue;
        }
        x.segment(row, length) = b.segment(row, length);
        addStreak(lower, k, length, -1, x.data(), &x[row]);
        double newest = x[row - 1];
        for (Id i = row; i < row + length; ++i)
            x[i] = newest = inverse * x[i] - inverse * beside * newest;
    }
    for (Id k = countOf(streaks) - 1; k >= 0; --k) { // from the end, which is still in cache
        const auto [row, length, inverse, beside] = streaks[k];
        if (length == 1) {
            residual[row] = -upper.rowTimes(k, x.data());
            continue;
        }
        residual.segment(row, length) = -beside * x.segment(row + 1, length);
        addStreak(upper, k, length, -1, x.data(), &residual[row]);
    }
}

void GaussSeidel::Stretch::backwards(const Vector& b, const std::vector<double>& lagged, Vector& x) const {
    std::vector<double> sums;
    Id next = countOf(outside) - 1;
    for (Id k = countOf(streaks) - 1; k >= 0; --k) {
        const auto [row, length, inverse, beside] = streaks[k];
        if (length == 1) {
            double sum = b[row] - lower.rowTimes(k, x.data());
            for (; next >= 0 && outside[next].row == row; --next)
                sum -= lagged[next];
            for (Id entry = upper.pattern.starts[k + 1] - 1; entry >= upper.pattern.starts[k]; --entry)
                sum -= upper.values[entry] * x[upper.pattern.items[entry]]; // the newest value comes last
            x[row] = sum * inverse;
            continue;
        }
        sums.resize(std::max<std::size_t>(sums.size(), length));
        Vector::Map(sums.data(), length) = b.segment(row, length) - beside * x.segment(row - 1, length);
        for (const SparseMatrix* triangle : {&lower, &upper})
            addStreak(*triangle, k, length, -1, x.data(), sums.data());
        double newest = x[row + length];
        for (Id i = length - 1; i >= 0; --i)
            x[row + i] = newest = inverse * sums[i] - inverse * beside * newest;
    }
}

void GaussSeidel::forwards(const Vector& b, Vector& x, Vector& residual) const {
    forEach(countOf(stretches_), 1, {}, [&](Id k) { stretches_[k].forwards(b, x, residual); });
    for (const Stretch& stretch : stretches_)
        for (const Entry& entry : stretch.outside)
            residual[entry.row] -= entry.value * x[entry.column];
}

void GaussSeidel::backwards(const Vector& b, Vector& x) const {
    std::vector<std::vector<double>> lagged(stretches_.size());
    for (std::size_t k = 0; k < stretches_.size(); ++k)
        for (const Entry& entry : stretches_[k].outside)
            lagged[k].push_back(entry.value * x[entry.column]);
    forEach(countOf(stretches_), 1, {}, [&](Id k) { stretches_[k].backwards(b, lagged[k], x); });
}

} // namespace ifelab
