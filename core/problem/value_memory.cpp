#include "core/problem/value_memory.h"

#include <bit>
#include <mutex>

namespace ifelab {

/// Each step of a digest can be undone, so groups that differ in one point never have the same.
ValueMemory::Group ValueMemory::groupOf(Points points, Points normals, Id first, Id last) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Knuth's multiplicative hash
    Key key{0, 0, 0, static_cast<std::uint64_t>(last - first)};
    for (const Points list : {points, normals})
        for (Id i = first; i < last && !list.empty(); ++i)
            for (int axis = 0; axis < 3; ++axis)
                key[axis] = std::rotl((key[axis] + std::bit_cast<std::uint64_t>(list[i][axis])) * golden, 29);
    return {key, first, last - first};
}

Matrix ValueMemory::recall(Points points, Points normals, std::span<const Id> ends, const Formula& formula) {
    Matrix values;
    std::vector<Group> groups;
    {
        const std::shared_lock lock(mutex_);
        for (Id first = 0; const Id end : size_ > capacity_ ? std::span<const Id>() : ends)
            if (end > first)
                groups.push_back(groupOf(points, normals, std::exchange(first, end), end));
        values.resize(groups.empty() ? 0 : countOf(points), columns_);
        fillKnown(groups, values);
    }
    if (groups.empty())
        return values.rows() > 0 ? std::move(values) : formula(points, normals);

    std::array<std::vector<Point>, 2> missing;
    missing[0].reserve(points.size());
    for (const auto& [key, first, count] : groups)
        for (std::size_t k = 0; const Points list : {points, normals})
            if (std::vector<Point>& some = missing.at(k++); !list.empty())
                some.insert(some.end(), list.begin() + first, list.begin() + first + count);
    Matrix found = formula(missing[0], missing[1]);
    values.conservativeResize(Eigen::NoChange, found.cols());
    for (Id row = 0; const auto& [key, first, count] : groups)
        values.middleRows(first, count) = found.middleRows(std::exchange(row, row + count), count);
    keep(groups, std::move(found));
    return values;
}

void ValueMemory::fillKnown(std::vector<Group>& groups, Matrix& values) const {
    std::erase_if(groups, [&](const Group& group) {
        const auto place = places_.find(group.key);
        if (place != places_.end())
            values.middleRows(group.first, group.count) =
                batches_[place->second.batch].middleRows(place->second.row, group.count);
        return place != places_.end();
    });
}

void ValueMemory::keep(std::span<const Group> groups, Matrix values) {
    constexpr std::size_t numbersPerPlace = 8;
    const std::unique_lock lock(mutex_);
    size_ += values.size() + numbersPerPlace * groups.size();
    if (size_ > capacity_) { // the meshes only grow, so it would soon know little of them
        places_.clear();
        batches_.clear();
        return;
    }
    columns_ = values.cols();
    for (Id row = 0; const Group& group : groups)
        places_.try_emplace(group.key, Place{countOf(batches_), std::exchange(row, row + group.count)});
    batches_.push_back(std::move(values));
}

} // namespace ifelab
