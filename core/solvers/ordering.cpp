#include "core/solvers/ordering.h"

namespace ifelab {
namespace {

using Eigen::Array3d;

/// An unknown, with its place and the furthest place of its neighbours, in squares of the grid.
struct Item {
    Id dof;
    Array3d at;
    Array3d reach;
};

/// A plane across one axis. Its separator is what lies in it, and what reaches over it from below.
struct Divide {
    int axis = 0;
    double line = 0;
    double margin = 0;

    /// Between two lines: on the grid if there is room, and otherwise on the coarsest of its halvings near the middle.
    static Divide between(const Array3d& first, const Array3d& last, int axis) {
        const double width = last[axis] - first[axis];
        const double step = std::min(1.0, std::exp2(std::ilogb(width / 2)));
        return {axis, step * std::floor((first[axis] + width / 2) / step), 1e-3 * std::min(width, 1.0)};
    }
    /// The planes that peel about a quarter off either end.
    static std::array<Divide, 2> nearEnds(const Array3d& first, const Array3d& last, int axis) {
        const double width = last[axis] - first[axis];
        const double step = std::exp2(std::ilogb(0.4 * width));
        const double margin = 1e-3 * std::min(width, 1.0);
        return {{{axis, step * (std::floor(first[axis] / step) + 1), margin},
                 {axis, step * (std::ceil(last[axis] / step) - 1), margin}}};
    }
    bool isBelow(const Item& item) const { return item.at[axis] < line - margin && item.reach[axis] < line + margin; }
    bool isAbove(const Item& item) const { return item.at[axis] >= line + margin; }

    /// The separator's size for what it splits off. A plane that passes by all of them is free.
    double cost(std::span<const Item> items) const {
        Id below = 0;
        Id above = 0;
        for (const Item& item : items) {
            below += isBelow(item) ? 1 : 0;
            above += isAbove(item) ? 1 : 0;
        }
        return (countOf(items) - below - above) / std::sqrt(std::min(below, above) + 1.0);
    }
};

class Dissector {
public:
    Dissector(const CuttingHint& hint, const Control& control) : hint_(hint), control_(control) {}

    /// `offset` is where these items stand in the whole order. A leaf is one dense front, whose order is no matter.
    Dissection::Part divide(std::span<Item> items, Id offset, const Array3d& first, const Array3d& last) const {
        constexpr std::size_t worthATask = 1000;
        constexpr std::size_t leafSize = 24;
        if (items.size() <= leafSize || (last - first).maxCoeff() <= hint_.finest)
            return {offset, offset, offset + countOf(items), {}};
        const Divide plane = bestPlane(items, first, last);
        const auto above = std::partition(items.begin(), items.end(), [&](const Item& x) { return plane.isBelow(x); });
        const auto separator = std::partition(above, items.end(), [&](const Item& x) { return plane.isAbove(x); });
        Array3d lowerLast = last;
        Array3d upperFirst = first;
        lowerLast[plane.axis] = upperFirst[plane.axis] = plane.line;
        if (above == items.end())
            return divide(items, offset, first, lowerLast);
        if (above == items.begin() && separator == items.end())
            return divide(items, offset, upperFirst, last);
        const auto placeOf = [&](std::span<Item>::iterator item) {
            return offset + static_cast<Id>(item - items.begin());
        };
        Dissection::Part part{offset, placeOf(separator), offset + countOf(items), std::vector<Dissection::Part>(2)};
        forEach(2, items.size() > worthATask ? 1 : 2, control_, [&](Id half) {
            part.halves[half] = half == 0 ? divide({items.begin(), above}, offset, first, lowerLast)
                                          : divide({above, separator}, placeOf(above), upperFirst, last);
        });
        return part;
    }

private:
    /// Across the longest side, unless the unknowns crowd along that plane, as they may along a flat interface, or
    /// round a corner that it passes through.
    Divide bestPlane(std::span<const Item> items, const Array3d& first, const Array3d& last) const {
        int longest = 0;
        (last - first).maxCoeff(&longest);
        Divide best = Divide::between(first, last, longest);
        if (hint_.isEven)
            return best;
        double least = best.cost(items) / 1.5;
        const auto consider = [&](const Divide& other) {
            if (const double cost = least > 0 ? other.cost(items) : 0; cost < least) {
                least = cost;
                best = other;
            }
        };
        for (int axis = 0; axis < hint_.grid.dimension; ++axis)
            if (axis != longest && last[axis] - first[axis] > hint_.finest)
                consider(Divide::between(first, last, axis));
        if (last[longest] - first[longest] > 4 * hint_.finest && hint_.finest < 1)
            std::ranges::for_each(Divide::nearEnds(first, last, longest), consider);
        return best;
    }

    const CuttingHint& hint_;
    const Control& control_;
};

} // namespace

CuttingHint CuttingHint::of(const Mesh& mesh) {
    return {mesh.grid(), std::min(1.0, mesh.smallestSize() / mesh.grid().h()), !mesh.isGraded()};
}

Dissection dissect(const SparseMatrix& matrix, const std::function<Point(Id)>& placeOf, const CuttingHint& hint,
                   const Control& control) {
    const Grid& grid = hint.grid;
    const Array3d perLength = grid.spacing().cwiseInverse();
    std::vector<Item> items(matrix.rows());
    forEach(matrix.rows(), 1 << 15, control, [&](Id dof) {
        const Array3d at = (placeOf(dof) - grid.box.min).array() * perLength;
        items[dof] = {dof, at, at};
    });
    forEach(matrix.rows(), rowsPerRun(matrix), control, [&](Id dof) {
        Array3d reach = items[dof].at;
        for (const Id other : matrix.pattern[dof])
            reach = reach.max(items[other].at);
        items[dof].reach = reach;
    });
    const Array3d counts(grid.counts[0], grid.counts[1], grid.dimension == 3 ? grid.counts[2] : 0);
    Dissection result{std::vector<Id>(items.size()),
                      Dissector(hint, control).divide(items, 0, Array3d::Zero(), counts)};
    std::transform(items.begin(), items.end(), result.order.begin(), [](const Item& item) { return item.dof; });
    return result;
}

} // namespace ifelab
