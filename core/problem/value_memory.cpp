#include "core/problem/value_memory.h"

#include <bit>
#include <mutex>

namespace ifelab {

/// Each step of a digest can be undone, so groups that differ in one point never have the same.
ValueMemory::Group ValueMemory::groupOf(Points points, Points normals, Id first, Id last) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Knuth's multiplicative hash
    Key key;
    key.fill(golden * (last - first));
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
        groups.reserve(ends.size());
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
    const Matrix found = formula(missing[0], missing[1]);
    values.conservativeResize(Eigen::NoChange, found.cols());
    for (Id row = 0; const auto& [key, first, count] : groups)
        values.middleRows(first, count) = found.middleRows(std::exchange(row, row + count), count);
    keep(groups, values);
    return values;
}

std::size_t ValueMemory::homeOf(const Key& key) const {
    return (key[0] ^ (key[1] * 3) ^ (key[2] * 5)) & (slots_.size() - 1);
}

std::size_t ValueMemory::placeOf(const Key& key) const {
    const auto differs = [&](const Key& other) {
        return ((other[0] ^ key[0]) | (other[1] ^ key[1]) | (other[2] ^ key[2])) != 0;
    };
    std::size_t place = homeOf(key);
    while (slots_[place].values != nullptr && differs(slots_[place].key))
        place = (place + 1) & (slots_.size() - 1);
    return place;
}

/// In three passes, so that the reads from memory of each are under way together.
void ValueMemory::fillKnown(std::vector<Group>& groups, Matrix& values) const {
    for (const Group& group : groups)
        __builtin_prefetch(&slots_[homeOf(group.key)]);
    for (const Group& group : groups)
        if (const double* known = slots_[placeOf(group.key)].values)
            for (Eigen::Index k = 0; k < group.count * columns_; k += 8)
                __builtin_prefetch(known + k);
    std::erase_if(groups, [&](const Group& group) {
        const double* known = slots_[placeOf(group.key)].values;
        if (known != nullptr)
            values.middleRows(group.first, group.count) = Matrix::Map(known, group.count, columns_);
        return known != nullptr;
    });
}

void ValueMemory::keep(std::span<const Group> groups, const Matrix& values) {
    constexpr std::size_t numbersPerGroup = 8;
    Eigen::Index rows = 0;
    for (const Group& group : groups)
        rows += group.count;
    const std::unique_lock lock(mutex_);
    size_ += rows * values.cols() + numbersPerGroup * groups.size();
    if (size_ > capacity_) { // the meshes only grow, so it would soon know little of them
        slots_ = std::vector<Slot>(1);
        batches_.clear();
        return;
    }
    columns_ = values.cols();
    groups_ += groups.size();
    if (3 * groups_ > 2 * slots_.size())
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(std::bit_ceil(2 * groups_))))
            if (slot.values != nullptr)
                slots_[placeOf(slot.key)] = slot;
    double* next = batches_.emplace_back(rows * columns_).data();
    for (const auto& [key, first, count] : groups) {
        Matrix::Map(next, count, columns_) = values.middleRows(first, count);
        slots_[placeOf(key)] = {key, std::exchange(next, next + count * columns_)};
    }
}

} // namespace ifelab
