#pragma once

#include "core/base/lists.h"

namespace ifelab {

/// Compressed rows, each with ascending columns.
struct SparseMatrix {
    Lists pattern;
    std::vector<double> values;

    struct Entry {
        Id row;
        Id column;
        double value;
    };
    /// Entries at one place add up.
    static SparseMatrix fromEntries(Id rows, std::vector<Entry> entries);

    Id rows() const { return pattern.count(); }
    double rowTimes(Id row, const double* x) const {
        double sum = 0;
        for (Id k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
            sum += values[k] * x[pattern.items[k]];
        return sum;
    }
    /// In parallel.
    Vector operator*(const Vector& x) const;
    SparseMatrix transposed(Id columns) const;
    /// The given columns, which must ascend.
    SparseMatrix chosenColumns(const std::vector<Id>& chosen) const;
};

/// A grain for forRuns that gives each run enough entries to be worth a task.
Id rowsPerRun(const SparseMatrix& matrix);

/// The matrix whose rows are those of the parts, in order.
SparseMatrix stacked(std::vector<SparseMatrix>& parts);

} // namespace ifelab
