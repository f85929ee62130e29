#pragma once

#include "core/base/types.h"

namespace ifelab {

using PlanePoint = Eigen::Vector2d;

struct PlaneBox {
    Eigen::Array2d low = Eigen::Array2d::Constant(infinity);
    Eigen::Array2d high = Eigen::Array2d::Constant(-infinity);

    static PlaneBox at(const PlanePoint& point) { return {point, point}; }
    PlaneBox joined(const PlaneBox& other) const { return {low.min(other.low), high.max(other.high)}; }
    PlaneBox grown(double margin) const { return {low - margin, high + margin}; }
    PlanePoint centre() const { return (low + high) / 2; }
    std::array<PlanePoint, 4> corners() const {
        return {low, PlanePoint(high.x(), low.y()), high, PlanePoint(low.x(), high.y())};
    }
    bool meets(const PlaneBox& other) const { return (low <= other.high && other.low <= high).all(); }
    bool holds(const PlanePoint& point) const { return meets(at(point)); }
    double squaredDistance(const PlanePoint& point) const {
        return (point.array().max(low).min(high) - point.array()).square().sum();
    }
};

/// Finds boxes by their place, in about the logarithm of their number. Visitors get their places in the given list.
class BoxTree {
public:
    BoxTree() = default;
    explicit BoxTree(const std::vector<PlaneBox>& boxes);

    PlaneBox bounds() const { return nodes_.empty() ? PlaneBox() : nodes_.front().box; }

    template <class Visit>
    void forMeeting(const PlaneBox& box, const Visit& visit) const {
        for (Id k = 0; k < countOf(nodes_);) {
            const Node& node = nodes_[k];
            const bool meets = node.box.meets(box);
            if (meets && node.item != none)
                visit(node.item);
            k = meets ? k + 1 : node.end;
        }
    }

    /// Visits those nearer than `reach`, roughly the nearest first. The visitor may shorten the reach.
    template <class Visit>
    void forNear(const PlanePoint& point, const double& reach, const Visit& visit) const {
        if (!nodes_.empty())
            descend(0, point, reach, visit);
    }

private:
    /// Its descendants follow it, up to `end`.
    struct Node {
        PlaneBox box;
        Id item = none;
        Id end = 0;
    };

    void add(const std::vector<PlaneBox>& boxes, std::span<Id> items);

    template <class Visit>
    void descend(Id k, const PlanePoint& point, const double& reach, const Visit& visit) const {
        if (nodes_[k].item != none)
            return visit(nodes_[k].item);
        const std::array children{k + 1, nodes_[k + 1].end};
        const std::array squares{nodes_[children[0]].box.squaredDistance(point),
                                 nodes_[children[1]].box.squaredDistance(point)};
        const int nearer = squares[1] < squares[0] ? 1 : 0;
        for (const int child : {nearer, 1 - nearer})
            if (squares[child] <= reach * reach)
                descend(children[child], point, reach, visit);
    }

    std::vector<Node> nodes_;
};

} // namespace ifelab
