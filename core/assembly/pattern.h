#pragma once

#include "core/assembly/streaks.h"

namespace ifelab {

/// Lists of columns as words of bits. Unknowns come in runs, so a union has far fewer words to merge and to sort than
/// columns.
class PackedLists {
public:
    /// Gives a list, which it may build in `work`. Several threads call it at once.
    using ListOf = std::function<std::span<const Id>(Id list, std::vector<Id>& work)>;

    /// Numbers from `columns` on are left out.
    PackedLists(Id count, Id columns, const ListOf& listOf, const Control& control);

    Id columns() const { return columns_; }
    /// By turns, the number of a word and its bits. Those are cleared for the columns, so an empty word is `none`.
    std::span<const Id> operator[](Id list) const { return runs_[list / grain][list % grain]; }

private:
    static constexpr Id grain = 2048;
    Id columns_;
    std::vector<Lists> runs_;
};

/// Each row has a zero in every column of the lists that `listsOf` names for it.
SparseMatrix zerosInUnions(PackedLists lists, Lists listsOf, const Control& control);

/// The first row of each streak, with a zero in every free column that some block couples it to.
SparseMatrix emptyHeads(const Blocks& blocks, const Streaks& streaks, const Control& control);

} // namespace ifelab
