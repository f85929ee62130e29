#pragma once

#include "core/base/lists.h"
#include "core/runtime/parallel.h"

namespace ifelab {

/// A sparse matrix in compressed rows (CSR). In a square matrix, the columns of each row ascend.
struct SparseMatrix {
    Lists pattern;
    std::vector<double> values;

    Id rows() const { return pattern.count(); }
    /// The product of one row with x. It is taken in two sums, since each addition waits for the one before it.
    double rowTimes(Id row, const double* x) const {
        const auto term = [&](Id k) { return values[k] * x[pattern.items[k]]; };
        const Id end = pattern.starts[row + 1];
        Id k = pattern.starts[row];
        double even = 0;
        double odd = (end - k) % 2 == 0 ? 0 : term(k++);
        for (; k < end; k += 2) {
            even += term(k);
            odd += term(k + 1);
        }
        return even + odd;
    }
    /// Adds an entry to the row that is being written.
    void append(Id column, double value) {
        pattern.items.push_back(column);
        values.push_back(value);
    }
    void endRow() { pattern.starts.push_back(countOf(values)); }
    /// Multiplies in parallel.
    Vector operator*(const Vector& x) const;
    SparseMatrix transposed(Id columns, const Control& control = {}) const;
    /// The submatrix of the given columns, which must ascend.
    SparseMatrix chosenColumns(const std::vector<Id>& chosen) const;
};

/// Throws if an Id cannot count so many entries.
void requireCountable(double entries);

/// A grain for forRuns that gives each run enough entries to be worth a task.
Id rowsPerRun(const SparseMatrix& matrix);

/// The matrix whose rows are those of the parts, in order. A part without values has zeros.
SparseMatrix stacked(std::vector<SparseMatrix>& parts, const Control& control = {});

/// Calls addEntries(row, matrix) for each row, in parallel, to append that row's entries. Each run of
/// `grain` rows has its own copy of the function, which may therefore hold scratch memory.
template <class AddEntries>
SparseMatrix matrixByRows(Id rows, const Control& control, const AddEntries& addEntries, Id grain = 8192) {
    std::vector<SparseMatrix> parts(runCount(rows, grain));
    forRuns(rows, grain, control, [&](Id first, Id last) {
        SparseMatrix part;
        AddEntries own = addEntries;
        for (Id row = first; row < last; ++row) {
            own(row, part);
            part.endRow();
        }
        parts[first / grain] = std::move(part);
    });
    return stacked(parts, control);
}

} // namespace ifelab
