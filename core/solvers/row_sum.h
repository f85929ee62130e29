#pragma once

#include "core/algebra/marks.h"
#include "core/solvers/transfer.h"

namespace ifelab {

/// A sparse row that is being added up. It holds the thread's Marks.
class RowSum {
public:
    explicit RowSum(Id columns) : placeOf_(columns) {}

    /// Adds `count` entries, each of which `entryOf` gives. A branch on whether one is new would often be mispredicted.
    template <class EntryOf>
    void add(Id count, const EntryOf& entryOf) {
        if (count_ + count > countOf(entries_))
            entries_.resize(std::size_t{2} * (count_ + count));
        Transfer::Link* entries = entries_.data();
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
        add(countOf(matrix.pattern[row]), [&, first = matrix.pattern.starts[row]](Id k) {
            return Transfer::Link{matrix.pattern.items[first + k], factor * matrix.values[first + k]};
        });
    }

    /// Moves the entries out, and starts again.
    void take(std::vector<Transfer::Link>& entries) {
        entries.clear();
        for (Transfer::Link& entry : std::span(entries_).first(std::exchange(count_, 0))) {
            placeOf_[entry.node] = none;
            entries.push_back(entry);
            entry.weight = 0;
        }
    }

    /// Moves them to a new row of a matrix, in ascending order.
    void endRowOf(SparseMatrix& matrix) {
        take(sorted_);
        std::ranges::sort(sorted_, {}, &Transfer::Link::node);
        for (const auto& [column, value] : sorted_)
            matrix.append(column, value);
        matrix.endRow();
    }

private:
    Marks placeOf_;
    std::vector<Transfer::Link> entries_; ///< with zero weights past the count
    Id count_ = 0;
    std::vector<Transfer::Link> sorted_;
};

} // namespace ifelab
