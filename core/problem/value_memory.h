#pragma once

#include "core/base/types.h"

#include <functional>
#include <shared_mutex>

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
    /// A digest of each coordinate of a group's points and normals, and of their number.
    using Key = std::array<std::uint64_t, 3>;
    struct Group {
        Key key;
        Id first;
        Id count;
    };
    struct Slot {
        Key key{};
        const double* values = nullptr; ///< of its group, column by column
    };

    static Group groupOf(Points points, Points normals, Id first, Id last);
    std::size_t homeOf(const Key& key) const;
    /// The slot that has this key, or else the empty one that would.
    std::size_t placeOf(const Key& key) const;
    /// Fills in the rows of the groups that it has, and leaves the others in the list.
    void fillKnown(std::vector<Group>& groups, Matrix& values) const;
    /// Takes these groups' rows of `values`.
    void keep(std::span<const Group> groups, const Matrix& values);

    std::size_t capacity_;
    mutable std::shared_mutex mutex_;
    Eigen::Index columns_ = 0;
    std::size_t size_ = 0;
    std::size_t groups_ = 0;
    std::vector<Vector> batches_;
    /// A table with open addressing, since that can be read ahead. Its size is a power of two.
    std::vector<Slot> slots_ = std::vector<Slot>(256);
};

} // namespace ifelab
