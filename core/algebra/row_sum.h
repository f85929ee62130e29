#pragma once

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
    explicit RowSum(Id columns) : placeOf_(columns, none) {}

    /// Adds entryOf(k) for each k below `count`. There is no branch on whether a column is new, since it would often be
    /// mispredicted.
    template <class EntryOf>
    void add(Id count, const EntryOf& entryOf) {
        if (count_ + count > countOf(entries_))
            entries_.resize(std::size_t{2} * (count_ + count));
        Link* entries = entries_.data();
        Id next = count_;
        for (Id k = 0; k < count; ++k) {
            const auto [column, value] = entryOf(k);
            const auto place = static_cast<Id>(std::min<std::uint32_t>(placeOf_[column], next)); // `none` is largest
            placeOf_[column] = place;
            entries[next].node = column;
            entries[place].weight += value;
            next += place == next ? 1 : 0;
        }
        count_ = next;
    }

    void addRow(double factor, const SparseMatrix& matrix, Id row) {
        const Id* columns = matrix.pattern.items.data() + matrix.pattern.starts[row];
        const double* values = matrix.values.data() + matrix.pattern.starts[row];
        add(countOf(matrix.pattern[row]), [&](Id k) { return Link{columns[k], factor * values[k]}; });
    }

    /// Moves the sums to `entries`, and starts a new row.
    void take(std::vector<Link>& entries) {
        entries.clear();
        for (Link& entry : std::span(entries_).first(std::exchange(count_, 0))) {
            placeOf_[entry.node] = none;
            entries.push_back(entry);
            entry.weight = 0;
        }
    }

    /// Appends the sums to the open row of a matrix, in the order of their columns, and starts anew.
    void appendTo(SparseMatrix& matrix) {
        take(sorted_);
        std::ranges::sort(sorted_, {}, &Link::node);
        for (const auto& [column, value] : sorted_)
            matrix.append(column, value);
    }

private:
    std::vector<Link> sorted_;
    std::vector<Id> placeOf_;
    std::vector<Link> entries_; ///< with zero weights past the count
    Id count_ = 0;
};

} // namespace ifelab
