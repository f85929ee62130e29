// Finding the cells of a mesh at a point or in a region.

#include "core/mesh/mesh.h"

#include <bit>

namespace ifelab {
namespace {

constexpr Id cellsInALeaf = 4;

} // namespace

std::span<const Id> Mesh::cellsInSquareOf(const Point& point) const {
    std::call_once(indexed_, [&] {
        std::vector<Id> squares;
        cellsInSquare_ = transposed(cellCount(), grid_.size(), [&](Id cell) -> const std::vector<Id>& {
            const Box box = bounds(cell);
            const Point margin = Point(1e-4 * grid_.spacing()).cwiseMin(box.extent() / 4);
            const std::array<int, 3> first = grid_.squareOf(box.min + margin);
            const std::array<int, 3> last = grid_.squareOf(box.max - margin);
            squares.clear();
            for (int k = first[2]; k <= last[2]; ++k)
                for (int j = first[1]; j <= last[1]; ++j)
                    for (int i = first[0]; i <= last[0]; ++i)
                        squares.push_back(grid_.number({i, j, k}));
            return squares;
        });
    });
    return cellsInSquare_[grid_.number(grid_.squareOf(point))];
}

const std::vector<Box>& Mesh::boxes() const {
    std::call_once(boxed_, [&] {
        const auto leaves = static_cast<Id>(std::bit_ceil(static_cast<unsigned>((cellCount() - 1) / cellsInALeaf + 1)));
        boxes_.resize(2 * static_cast<std::size_t>(leaves));
        for (Id cell = 0; cell < cellCount(); ++cell)
            for (const Id vertex : cells_[cell])
                boxes_[leaves + cell / cellsInALeaf].include(vertices_[vertex]);
        for (Id k = 2 * leaves - 1; k > 1; --k)
            boxes_[k / 2] = {boxes_[k / 2].min.cwiseMin(boxes_[k].min), boxes_[k / 2].max.cwiseMax(boxes_[k].max)};
    });
    return boxes_;
}

std::vector<Id> Mesh::cellsWhere(const std::function<bool(const Box&)>& test) const {
    return cellsBelow(1, test);
}

std::vector<Id> Mesh::cellsWhere(const std::function<bool(const Box&)>& test, const Control& control) const {
    const Id branches = std::clamp(countOf(boxes()) / 32, 1, 64);
    std::vector<std::vector<Id>> parts(branches);
    forEach(branches, 1, control, [&](Id k) { parts[k] = cellsBelow(branches + k, test); });
    std::vector<Id> found;
    for (const std::vector<Id>& part : parts)
        found.insert(found.end(), part.begin(), part.end());
    return found;
}

std::vector<Id> Mesh::cellsBelow(Id box, const std::function<bool(const Box&)>& test) const {
    const Id leaves = countOf(boxes()) / 2;
    std::vector<Id> found;
    for (std::vector<Id> open{box}; !open.empty();) {
        const Id k = open.back();
        open.pop_back();
        if (boxes_[k].min.x() > boxes_[k].max.x() || !test(boxes_[k]))
            continue;
        if (k < leaves) {
            open.insert(open.end(), {2 * k + 1, 2 * k});
            continue;
        }
        const Id first = (k - leaves) * cellsInALeaf;
        for (Id cell = first; cell < std::min(first + cellsInALeaf, cellCount()); ++cell)
            if (test(bounds(cell)))
                found.push_back(cell);
    }
    return found;
}

Id Mesh::locate(const Point& point) const {
    const Point inside = grid_.box.nearestTo(point);
    std::vector<Id> near(period_);
    std::iota(near.begin(), near.end(), period_ * grid_.number(grid_.squareOf(point)));
    if (isGraded())
        near = cellsWhere([&](const Box& box) { return box.contains(inside); });
    Id best = none;
    double bestDepth = -infinity;
    for (const Id cell : near.empty() ? cellsInSquareOf(point) : std::span(near)) {
        for (int k = 0; k < partCount(cell); ++k) {
            const Simplex simplex = part(cell, k);
            const Point reference = simplex.barycentricGradients() * (point - simplex.corners[0]);
            const double depth = std::min(reference.head(dimension()).minCoeff(), 1 - reference.sum());
            if (depth > 1e-9) // well inside one part is outside all others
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
