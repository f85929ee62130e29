#include "core/solvers/ordering.h"

#include "core/base/parallel.h"

namespace ifelab {
namespace {

/// An unknown, with its place and the furthest place of its neighbours, in squares of the grid.
struct Item {
    Id dof;
    Id neighbours;
    Eigen::Vector3f at;
    Eigen::Vector3f reach;
};

void dissect(std::span<Item> items, Eigen::Vector3i first, Eigen::Vector3i last) {
    constexpr float onLine = 1e-3F;
    constexpr std::size_t worthATask = 20'000;
    int axis = 0;
    const int squares = (last - first).maxCoeff(&axis);
    if (squares == 1 || items.size() <= 4) { // the inside of a cell has the fewest neighbours, and goes first
        std::sort(items.begin(), items.end(), [](const Item& a, const Item& b) { return std::tie(a.neighbours, a.dof) < std::tie(b.neighbours, b.dof); });
        return;
    }
    const int middle = first[axis] + squares / 2;
    const auto line = static_cast<float>(middle);
    const auto above = std::partition(items.begin(), items.end(), [&](const Item& item) { return item.at[axis] < line - onLine && item.reach[axis] < line + onLine; });
    const auto separator = std::partition(above, items.end(), [&](const Item& item) { return item.at[axis] >= line + onLine; });
    Eigen::Vector3i lowerLast = last;
    Eigen::Vector3i upperFirst = first;
    lowerLast[axis] = upperFirst[axis] = middle;
    const auto half = [&](Id upper) { upper == 0 ? dissect({items.begin(), above}, first, lowerLast) : dissect({above, separator}, upperFirst, last); };
    if (items.size() > worthATask) {
        forEach(2, 1, {}, half);
    } else {
        half(0);
        half(1);
    }
}

} // namespace

std::vector<Id> dissectionOrder(const SparseMatrix& matrix, const Space& space) {
    const Grid& grid = space.mesh->grid();
    const Point spacing = grid.spacing();
    std::vector<Item> items(matrix.rows());
    for (Id dof = 0; dof < matrix.rows(); ++dof) {
        const Eigen::Vector3f at = (space.dofs[dof].at - grid.box.min).cwiseQuotient(spacing).cast<float>();
        items[dof] = {dof, countOf(matrix.pattern[dof]), at, at};
    }
    forEach(matrix.rows(), rowsPerRun(matrix), {}, [&](Id dof) {
        Eigen::Vector3f reach = items[dof].at;
        for (const Id other : matrix.pattern[dof])
            reach = reach.cwiseMax(items[other].at);
        items[dof].reach = reach;
    });
    dissect(items, Eigen::Vector3i::Zero(), Eigen::Vector3i(grid.counts.data()));
    std::vector<Id> order(items.size());
    std::transform(items.begin(), items.end(), order.begin(), [](const Item& item) { return item.dof; });
    return order;
}

} // namespace ifelab
