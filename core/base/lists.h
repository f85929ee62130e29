#pragma once

#include "core/base/types.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace ifelab {

inline void sortUnique(std::vector<Id>& numbers) {
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

/// Returns `count` numbers, from `first` on.
inline std::vector<Id> consecutive(Id first, Id count) {
    std::vector<Id> numbers(count);
    std::iota(numbers.begin(), numbers.end(), first);
    return numbers;
}

/// Many short lists of numbers in one array, laid out like the rows of a compressed sparse matrix.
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

/// The inverse of a relation, such as the cells of each vertex from the vertices of each cell. List k of the result
/// has, in ascending order, the numbers of the lists that hold an item whose key is k. Items whose key is `none` are
/// skipped.
template <class ListOf, class KeyOf = std::identity>
Lists transposed(Id listCount, Id keyCount, const ListOf& listOf, const KeyOf& keyOf = {}) {
    Lists result{std::vector<Id>(keyCount + 1), {}};
    for (Id list = 0; list < listCount; ++list)
        for (const Id item : listOf(list))
            if (const Id key = keyOf(item); key != none)
                ++result.starts[key];
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    result.items.resize(result.starts.back());
    for (Id list = listCount - 1; list >= 0; --list)
        for (const Id item : listOf(list))
            if (const Id key = keyOf(item); key != none)
                result.items[--result.starts[key]] = list;
    return result;
}

} // namespace ifelab
