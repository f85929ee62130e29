#include "core/solvers/ordering.h"

#include "core/base/parallel.h"

namespace ifelab {
namespace {

/// An unknown, with its place and the furthest place of its neighbours, in squares of the grid.
struct Item {
    Id dof;
    Id neighbours;
    Eigen::Array4f at; ///< with a fourth entry to fill a vector register
    Eigen::Array4f reach;
};

/// `offset` is where these items stand in the whole order. In the plane a leaf is one dense front, whose order is no
/// matter.
Dissection::Part divide(std::span<Item> items, Id offset, const Eigen::Vector3i& first, const Eigen::Vector3i& last,
                        bool sortLeaves) {
    constexpr float onLine = 1e-3F;
    constexpr std::size_t worthATask = 20'000;
    constexpr std::size_t leafSize = 24;
    int axis = 0;
    const int squares = (last - first).maxCoeff(&axis);
    if (squares == 1 || items.size() <= leafSize) {
        if (sortLeaves) // the inside of a cell has the fewest neighbours, and goes first
            std::sort(items.begin(), items.end(), [](const Item& a, const Item& b) {
                return std::tie(a.neighbours, a.dof) < std::tie(b.neighbours, b.dof);
            });
        return {offset, offset, offset + countOf(items), {}};
    }
    const int middle = first[axis] + squares / 2;
    const auto line = static_cast<float>(middle);
    const auto above = std::partition(items.begin(), items.end(), [&](const Item& item) {
        return item.at[axis] < line - onLine && item.reach[axis] < line + onLine;
    });
    const auto separator =
        std::partition(above, items.end(), [&](const Item& item) { return item.at[axis] >= line + onLine; });
    Eigen::Vector3i lowerLast = last;
    Eigen::Vector3i upperFirst = first;
    lowerLast[axis] = upperFirst[axis] = middle;
    const auto placeOf = [&](std::span<Item>::iterator item) { return offset + static_cast<Id>(item - items.begin()); };
    Dissection::Part part{offset, placeOf(separator), offset + countOf(items), std::vector<Dissection::Part>(2)};
    forEach(2, items.size() > worthATask ? 1 : 2, {}, [&](Id half) {
        part.halves[half] = half == 0 ? divide({items.begin(), above}, offset, first, lowerLast, sortLeaves)
                                      : divide({above, separator}, placeOf(above), upperFirst, last, sortLeaves);
    });
    return part;
}

} // namespace

Dissection dissect(const SparseMatrix& matrix, const Space& space) {
    const Grid& grid = space.mesh->grid();
    const Point perLength = grid.spacing().cwiseInverse();
    std::vector<Item> items(matrix.rows());
    for (Id dof = 0; dof < matrix.rows(); ++dof) {
        const Eigen::Vector3f place = (space.dofs[dof].at - grid.box.min).cwiseProduct(perLength).cast<float>();
        const Eigen::Array4f at(place.x(), place.y(), place.z(), 0);
        items[dof] = {dof, countOf(matrix.pattern[dof]), at, at};
    }
    forEach(matrix.rows(), rowsPerRun(matrix), {}, [&](Id dof) {
        Eigen::Array4f reach = items[dof].at;
        for (const Id other : matrix.pattern[dof])
            reach = reach.max(items[other].at);
        items[dof].reach = reach;
    });
    Dissection result{std::vector<Id>(items.size()), divide(items, 0, Eigen::Vector3i::Zero(),
                                                            Eigen::Vector3i(grid.counts.data()), grid.dimension == 3)};
    std::transform(items.begin(), items.end(), result.order.begin(), [](const Item& item) { return item.dof; });
    return result;
}

} // namespace ifelab
