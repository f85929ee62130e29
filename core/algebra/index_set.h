#pragma once

#include "core/base/types.h"

#include <bit>

namespace ifelab {

/// A small set of numbers from a large range, which tells the position of each in the order of insertion.
///
/// Only the constructor takes time in proportion to the range, so one set should serve for many uses. A stored position
/// counts only if the list of members confirms it, so clearing is free (the sparse set of Briggs and Torczon).
class IndexSet {
public:
    explicit IndexSet(Id range) : positions_(range) {}

    const std::vector<Id>& members() const { return members_; }
    /// Returns `none` for a number that is not a member.
    Id find(Id number) const {
        const Id position = positions_[number];
        return position < countOf(members_) && members_[position] == number ? position : none;
    }
    /// Appends the number unless it is a member already.
    void insert(Id number) {
        if (find(number) == none) {
            positions_[number] = countOf(members_);
            members_.push_back(number);
        }
    }
    /// Keeps only the first `count` members.
    void truncate(Id count) { members_.resize(count); }
    /// Sorts the members from this position on.
    void sortFrom(Id first) {
        std::sort(members_.begin() + first, members_.end());
        for (Id k = first; k < countOf(members_); ++k)
            positions_[members_[k]] = k;
    }

private:
    std::vector<Id> positions_;
    std::vector<Id> members_;
};

/// A set of numbers from a large range, which gives them back in ascending order. It has a bit for each number, so only
/// the words that hold those bits have to be sorted.
class AscendingSet {
public:
    explicit AscendingSet(Id range) : bits_(range / 64 + 1) {}

    void insert(Id number) {
        std::uint64_t& word = bits_[number >> 6];
        if (word == 0)
            words_.push_back(number >> 6);
        word |= std::uint64_t{1} << (number & 63);
    }

    /// Visits the members, and leaves the set empty.
    template <class Visit>
    void drain(const Visit& visit) {
        std::ranges::sort(words_);
        for (const Id word : words_)
            for (std::uint64_t bits = std::exchange(bits_[word], 0); bits != 0; bits &= bits - 1)
                visit(64 * word + std::countr_zero(bits));
        words_.clear();
    }

    std::vector<Id> drained() {
        std::vector<Id> list;
        drain([&](Id number) { list.push_back(number); });
        return list;
    }

private:
    std::vector<std::uint64_t> bits_;
    std::vector<Id> words_; ///< those that are not zero
};

} // namespace ifelab
