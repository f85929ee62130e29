#pragma once

// A bounding volume hierarchy, which finds boxes by their place in about the logarithm of their number.

#include "core/base/lists.h"

#include <bit>

namespace ifelab {

/// A complete binary tree over a list of boxes of the type Box or PlaneBox. Node 1 is the root, and node k bounds the
/// nodes 2k and 2k + 1. A search calls its visitor with the index in the list of each box that it finds.
template <class Bounds>
class BoxTree {
public:
    BoxTree() = default;
    /// If neighbours in the list lie near each other, `keepsOrder` saves sorting them. Visits are then in that order.
    explicit BoxTree(const std::vector<Bounds>& boxes, bool keepsOrder = false)
        : items_(consecutive(0, countOf(boxes))), nodes_(2 * std::bit_ceil(boxes.size())) {
        if (!keepsOrder)
            sortByPlace(boxes, items_);
        for (Id k = 0; k < countOf(items_); ++k)
            nodes_[firstLeaf() + k] = boxes[items_[k]];
        for (Id k = countOf(nodes_) - 1; k > 1; --k)
            nodes_[k / 2] = {nodes_[k / 2].min.cwiseMin(nodes_[k].min), nodes_[k / 2].max.cwiseMax(nodes_[k].max)};
    }

    const Bounds& bounds() const { return nodes_[1]; }

    /// Visits the boxes below a node that pass a test. A box that fails the test must contain none that pass.
    template <class Test, class Visit>
    void forWhere(const Test& test, const Visit& visit, Id node = 1) const {
        if (nodes_[node].min.x() > nodes_[node].max.x() || !test(nodes_[node]))
            return;
        if (node >= firstLeaf())
            return visit(items_[node - firstLeaf()]);
        forWhere(test, visit, 2 * node);
        forWhere(test, visit, 2 * node + 1);
    }

    template <class Visit>
    void forMeeting(const Bounds& box, const Visit& visit) const {
        forWhere([&](const Bounds& other) { return other.meets(box); }, visit);
    }

    /// Visits the boxes nearer to a point than `reach`, roughly the nearest first. The visitor may shorten the reach.
    template <class Place, class Visit>
    void forNear(const Place& point, const double& reach, const Visit& visit, Id node = 1) const {
        if (node >= firstLeaf())
            return items_.empty() ? void() : visit(items_[node - firstLeaf()]);
        const std::array squares{nodes_[2 * node].squaredDistance(point), nodes_[2 * node + 1].squaredDistance(point)};
        const int nearer = squares[1] < squares[0] ? 1 : 0;
        for (const int child : {nearer, 1 - nearer})
            if (squares[child] < reach * reach)
                forNear(point, reach, visit, 2 * node + child);
    }

private:
    Id firstLeaf() const { return countOf(nodes_) / 2; }

    /// Divides the items between the two subtrees along the axis on which their centres spread most.
    static void sortByPlace(const std::vector<Bounds>& boxes, std::span<Id> items) {
        if (items.size() <= 2)
            return;
        Bounds centres;
        for (const Id item : items)
            centres.include(boxes[item].centre());
        int axis = 0;
        (centres.max - centres.min).maxCoeff(&axis);
        const auto half = static_cast<Id>(std::bit_ceil(items.size()) / 2);
        std::ranges::nth_element(items, items.begin() + half, {}, [&](Id k) { return boxes[k].centre()[axis]; });
        sortByPlace(boxes, items.first(half));
        sortByPlace(boxes, items.subspan(half));
    }

    std::vector<Id> items_; ///< for each leaf, the index of its box; any further leaves are empty
    std::vector<Bounds> nodes_;
};

} // namespace ifelab
