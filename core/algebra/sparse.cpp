#include "core/algebra/sparse.h"

#include "core/base/error.h"

namespace ifelab {

void requireCountable(double entries) {
    if (entries > std::numeric_limits<Id>::max())
        throw tooLarge("the matrix would have over two billion entries");
}

Id rowsPerRun(const SparseMatrix& matrix) {
    constexpr double entriesPerRun = 50'000;
    return 1 + static_cast<Id>(entriesPerRun * matrix.rows() / (countOf(matrix.values) + 1.0));
}

Vector SparseMatrix::operator*(const Vector& x) const {
    Vector product(rows());
    forEach(rows(), rowsPerRun(*this), {}, [&](Id row) { product[row] = rowTimes(row, x.data()); });
    return product;
}

SparseMatrix SparseMatrix::transposed(Id columns, const Control& control) const {
    SparseMatrix result{ifelab::transposed(rows(), columns, checked([&](Id row) { return pattern[row]; }, control)),
                        std::vector<double>(values.size())};
    std::vector<Id> next = result.pattern.starts;
    for (std::size_t k = 0; k < values.size(); ++k) {
        control.checkAt(k);
        result.values[next[pattern.items[k]]++] = values[k];
    }
    return result;
}

SparseMatrix SparseMatrix::chosenColumns(const std::vector<Id>& chosen) const {
    SparseMatrix result;
    for (Id row = 0; row < rows(); ++row) {
        for (Id k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
            const auto place = std::lower_bound(chosen.begin(), chosen.end(), pattern.items[k]);
            if (place != chosen.end() && *place == pattern.items[k])
                result.append(static_cast<Id>(place - chosen.begin()), values[k]);
        }
        result.endRow();
    }
    return result;
}

SparseMatrix stacked(std::vector<SparseMatrix>& parts, const Control& control) {
    std::vector<Id> firstRow{0};
    std::vector<std::int64_t> firstEntry{0};
    for (const SparseMatrix& part : parts) {
        firstRow.push_back(firstRow.back() + part.rows());
        firstEntry.push_back(firstEntry.back() + countOf(part.pattern.items));
    }
    requireCountable(static_cast<double>(firstEntry.back()));
    SparseMatrix whole{{std::vector<Id>(firstRow.back() + 1), {}}, {}};
    whole.values.reserve(firstEntry.back()); // on this thread, whose heap has room
    whole.pattern.items.reserve(firstEntry.back());
    const auto joinPatterns = [&] {
        for (Id k = 0; k < countOf(parts); ++k) {
            control.check();
            const Lists pattern = std::move(parts[k].pattern);
            for (Id row = 1; row <= pattern.count(); ++row)
                whole.pattern.starts[firstRow[k] + row] = static_cast<Id>(firstEntry[k]) + pattern.starts[row];
            whole.pattern.items.insert(whole.pattern.items.end(), pattern.items.begin(), pattern.items.end());
        }
    };
    const auto joinValues = [&] {
        for (Id k = 0; k < countOf(parts); ++k) {
            control.check();
            const std::vector<double> values = std::move(parts[k].values);
            whole.values.insert(whole.values.end(), values.begin(), values.end());
            whole.values.resize(firstEntry[k + 1]);
        }
    };
    together(joinValues, joinPatterns);
    return whole;
}

} // namespace ifelab
