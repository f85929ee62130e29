#include "core/base/sparse.h"

#include "core/base/error.h"
#include "core/base/parallel.h"

#include <algorithm>

namespace ifelab {

SparseMatrix SparseMatrix::fromEntries(Id rows, std::vector<Entry> entries) {
    std::stable_sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
        return std::tie(a.row, a.column) < std::tie(b.row, b.column);
    });
    SparseMatrix matrix;
    auto entry = entries.begin();
    for (Id row = 0; row < rows; ++row) {
        for (Id last = none; entry != entries.end() && entry->row == row; last = entry++->column) {
            if (entry->column != last) {
                matrix.pattern.items.push_back(entry->column);
                matrix.values.push_back(0);
            }
            matrix.values.back() += entry->value;
        }
        matrix.pattern.starts.push_back(countOf(matrix.values));
    }
    return matrix;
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

SparseMatrix SparseMatrix::transposed(Id columns) const {
    SparseMatrix result{ifelab::transposed(rows(), columns, [&](Id row) { return pattern[row]; }),
                        std::vector<double>(values.size())};
    std::vector<Id> next = result.pattern.starts;
    for (std::size_t k = 0; k < values.size(); ++k)
        result.values[next[pattern.items[k]]++] = values[k];
    return result;
}

SparseMatrix SparseMatrix::chosenColumns(const std::vector<Id>& chosen) const {
    SparseMatrix result;
    for (Id row = 0; row < rows(); ++row) {
        for (Id k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k) {
            const auto place = std::lower_bound(chosen.begin(), chosen.end(), pattern.items[k]);
            if (place != chosen.end() && *place == pattern.items[k]) {
                result.pattern.items.push_back(static_cast<Id>(place - chosen.begin()));
                result.values.push_back(values[k]);
            }
        }
        result.pattern.starts.push_back(countOf(result.values));
    }
    return result;
}

SparseMatrix stacked(std::vector<SparseMatrix>& parts) {
    std::vector<Id> firstRow{0};
    std::vector<std::int64_t> firstEntry{0};
    for (const SparseMatrix& part : parts) {
        firstRow.push_back(firstRow.back() + part.rows());
        firstEntry.push_back(firstEntry.back() + countOf(part.pattern.items));
    }
    if (firstEntry.back() > std::numeric_limits<Id>::max())
        throw tooLarge("the matrix would have over two billion entries");
    SparseMatrix whole{{std::vector<Id>(firstRow.back() + 1), std::vector<Id>(firstEntry.back())},
                       std::vector<double>(firstEntry.back())};
    forEach(countOf(parts), 8, {}, [&](Id k) {
        const SparseMatrix part = std::move(parts[k]);
        for (Id row = 1; row <= part.rows(); ++row)
            whole.pattern.starts[firstRow[k] + row] = static_cast<Id>(firstEntry[k]) + part.pattern.starts[row];
        std::copy(part.pattern.items.begin(), part.pattern.items.end(), whole.pattern.items.begin() + firstEntry[k]);
        std::copy(part.values.begin(), part.values.end(), whole.values.begin() + firstEntry[k]);
    });
    return whole;
}

} // namespace ifelab
