#pragma once

#include "core/base/types.h"

#include <numeric>

namespace ifelab {

/// Many short lists of numbers in one array.
struct Lists {
    std::vector<Id> starts{0};
    std::vector<Id> items;

    Id count() const { return countOf(starts) - 1; }
    std::span<const Id> operator[](Id list) const {
        return {items.data() + starts[list], items.data() + starts[list + 1]};
    }
    void add(std::span<const Id> list) {
        items.insert(items.end(), list.begin(), list.end());
        starts.push_back(countOf(items));
    }
    /// Lists of one length, to be filled in.
    static Lists uniform(Id count, Id length) {
        Lists lists{std::vector<Id>(count + 1), std::vector<Id>(static_cast<std::size_t>(count) * length)};
        for (Id list = 0; list <= count; ++list)
            lists.starts[list] = list * length;
        return lists;
    }
};

/// For each item below `itemCount`, the lists that hold it, in ascending order.
template <class ListOf>
Lists transposed(Id listCount, Id itemCount, const ListOf& listOf) {
    Lists result{std::vector<Id>(itemCount + 1), {}};
    for (Id list = 0; list < listCount; ++list)
        for (const Id item : listOf(list))
            if (item < itemCount)
                ++result.starts[item];
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    result.items.resize(result.starts.back());
    for (Id list = listCount - 1; list >= 0; --list)
        for (const Id item : listOf(list))
            if (item < itemCount)
                result.items[--result.starts[item]] = list;
    return result;
}

} // namespace ifelab
