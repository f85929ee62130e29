// Finds the cells of a mesh at a point or in a region.

#include "core/mesh/mesh.h"

namespace ifelab {
namespace {

constexpr Id cellsInALeaf = 4;

} // namespace

/// Searches below one node of the tree of boxes.
std::vector<Id> Mesh::cellsBelow(Id node, const std::function<bool(const Box&)>& test) const {
    std::call_once(boxed_, [&] {
        std::vector<Box> leaves(runCount(cellCount(), cellsInALeaf));
        for (Id cell = 0; cell < cellCount(); ++cell)
            for (const Id vertex : cells_[cell])
                leaves[cell / cellsInALeaf].include(vertices_[vertex]);
        boxes_ = BoxTree(leaves, true);
    });
    std::vector<Id> found;
    const auto searchLeaf = [&](Id leaf) {
        for (Id cell = leaf * cellsInALeaf; cell < std::min((leaf + 1) * cellsInALeaf, cellCount()); ++cell)
            if (test(bounds(cell)))
                found.push_back(cell);
    };
    boxes_.forWhere(test, searchLeaf, node);
    return found;
}

/// For a power of two m, the nodes from m to 2m - 1 are one level of the tree. Each is searched by a task of its own.
std::vector<Id> Mesh::cellsWhere(const std::function<bool(const Box&)>& test, const Control& control) const {
    const auto branches = static_cast<Id>(std::bit_ceil(std::clamp<unsigned>(cellCount() / 64, 1, 64)));
    std::vector<std::vector<Id>> parts(branches);
    forEach(branches, 1, control, [&](Id k) { parts[k] = cellsBelow(branches + k, test); });
    std::vector<Id> found;
    for (const std::vector<Id>& part : parts)
        found.insert(found.end(), part.begin(), part.end());
    return found;
}

/// Returns the cell in which the point lies deepest, by its smallest barycentric coordinate.
Id Mesh::locate(const Point& point) const {
    const Point inside = grid_.box.nearestTo(point);
    std::vector<Id> near = consecutive(period_ * grid_.number(grid_.squareOf(point)), period_);
    if (near.empty() || isGraded())
        near = cellsBelow(1, [&](const Box& box) { return box.contains(inside); });
    Id best = none;
    double bestDepth = -infinity;
    for (const Id cell : near) {
        for (int k = 0; k < partCount(cell); ++k) {
            const Simplex simplex = part(cell, k);
            const Point reference = simplex.barycentricGradients() * (point - simplex.corners[0]);
            const double depth = std::min(reference.head(dimension()).minCoeff(), 1 - reference.sum());
            if (depth > 1e-9) // a point well inside one part lies in no other
                return cell;
            if (depth > bestDepth) {
                best = cell;
                bestDepth = depth;
            }
        }
    }
    return best;
}

} // namespace ifelab
