#pragma once

#include "core/base/types.h"

#include <functional>
#include <memory_resource>
#include <shared_mutex>
#include <unordered_map>

namespace ifelab {

/// What a formula has given at groups of points, such as the rules of cells. Most cells of a refinement outlast many
/// meshes, and ask again on each. Any number of threads may use one at a time.
class ValueMemory {
public:
    using Formula = std::function<Matrix(Points points, Points normals)>;

    /// It stops when it has this many numbers, and forgets them.
    explicit ValueMemory(std::size_t capacity) : capacity_(capacity) {}

    /// The same as formula(points, normals), which it calls once, on the groups that it has not seen. Each group ends
    /// where `ends` says.
    Matrix recall(Points points, Points normals, std::span<const Id> ends, const Formula& formula);

private:
    /// A digest of each coordinate of a group's points and normals, and their number.
    using Key = std::array<std::uint64_t, 4>;
    struct KeyHash {
        std::size_t operator()(const Key& key) const { return key[0] ^ (key[1] * 3) ^ (key[2] * 5); }
    };
    struct Group {
        Key key;
        Id first;
        Id count;
    };

    struct Place {
        Id batch;
        Id row;
    };

    static Group groupOf(Points points, Points normals, Id first, Id last);
    /// Fills in the rows of the groups that it has, and leaves the others in the list.
    void fillKnown(std::vector<Group>& groups, Matrix& values) const;
    /// `values` has the rows of just these groups.
    void keep(std::span<const Group> groups, Matrix values);

    std::size_t capacity_;
    mutable std::shared_mutex mutex_;
    Eigen::Index columns_ = 0;
    std::size_t size_ = 0;
    std::vector<Matrix> batches_;
    std::pmr::monotonic_buffer_resource nodes_; ///< which keeps those of neighbouring cells together
    std::pmr::unordered_map<Key, Place, KeyHash> places_{&nodes_};
};

} // namespace ifelab
