#pragma once

#include "core/base/lists.h"

namespace ifelab {

/// Sets of numbers that can be joined, for finding the connected parts of a graph. At first each number is alone.
class DisjointSets {
public:
    explicit DisjointSets(Id count) : parents_(consecutive(0, count)) {}

    /// Returns the lowest number in the set of this one.
    Id firstOf(Id member) {
        while (parents_[member] != member)
            member = parents_[member] = parents_[parents_[member]];
        return member;
    }

    void join(Id a, Id b) {
        a = firstOf(a);
        b = firstOf(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<Id> parents_;
};

} // namespace ifelab
