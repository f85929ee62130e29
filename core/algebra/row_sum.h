#pragma once

#include "core/algebra/index_set.h"
#include "core/algebra/sparse.h"

namespace ifelab {

/// An entry of a sparse row or column.
struct Link {
    Id node;
    double weight;
};

/// Adds up the entries of a sparse row, which may come in any order and with repeated columns.
class RowSum {
public:
    explicit RowSum(Id columns) : columns_(columns), sums_(columns) {}

    void add(Id column, double value) {
        columns_.insert(column);
        sums_[column] += value;
    }

    void addRow(double factor, const SparseMatrix& matrix, Id row) {
        for (Id k = matrix.pattern.starts[row]; const Id column : matrix.pattern[row])
            add(column, factor * matrix.values[k++]);
    }

    /// Calls visit(column, sum) in the order of the columns, and starts a new row.
    template <class Visit>
    void drain(const Visit& visit) {
        columns_.drain([&](Id column) { visit(column, std::exchange(sums_[column], 0)); });
    }

    /// Drains the sums into the open row of a matrix.
    void appendTo(SparseMatrix& matrix) {
        drain([&](Id column, double sum) { matrix.append(column, sum); });
    }

private:
    AscendingSet columns_;
    std::vector<double> sums_;
};

} // namespace ifelab
