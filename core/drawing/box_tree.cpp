#include "core/drawing/box_tree.h"

#include <numeric>

namespace ifelab {

BoxTree::BoxTree(const std::vector<PlaneBox>& boxes) {
    std::vector<Id> items(boxes.size());
    std::iota(items.begin(), items.end(), 0);
    nodes_.reserve(2 * boxes.size());
    if (!items.empty())
        add(boxes, items);
}

void BoxTree::add(const std::vector<PlaneBox>& boxes, std::span<Id> items) {
    const Id own = countOf(nodes_);
    nodes_.push_back({boxes[items[0]], items[0], own + 1});
    if (items.size() == 1)
        return;
    PlaneBox all;
    PlaneBox centres;
    for (const Id item : items) {
        all = all.joined(boxes[item]);
        centres = centres.joined(PlaneBox::at(boxes[item].centre()));
    }
    int axis = 0;
    (centres.high - centres.low).maxCoeff(&axis);
    const Id half = countOf(items) / 2;
    std::nth_element(items.begin(), items.begin() + half, items.end(),
                     [&](Id a, Id b) { return boxes[a].centre()[axis] < boxes[b].centre()[axis]; });
    add(boxes, items.first(half));
    add(boxes, items.subspan(half));
    nodes_[own] = {all, none, countOf(nodes_)};
}

} // namespace ifelab
