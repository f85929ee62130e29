#include "core/algebra/dissection.h"

namespace ifelab {
namespace {

using Eigen::Array3d;

/// An unknown with its coordinates, and the largest coordinates among its neighbours, in intervals of the lattice.
struct PlacedUnknown {
    Id row;
    Array3d at;
    Array3d reach;
};

/// A plane across one axis. Its separator holds the unknowns in the plane, and those below it that are coupled to one
/// above.
struct CuttingPlane {
    int axis = 0;
    double line = 0;
    double margin = 0;

    /// The plane near the middle of a box: one of the lattice if there is room, and otherwise the coarsest of its
    /// halvings.
    static CuttingPlane between(const Array3d& first, const Array3d& last, int axis) {
        const double width = last[axis] - first[axis];
        const double step = std::min(1.0, std::exp2(std::ilogb(width / 2)));
        return {axis, step * std::floor((first[axis] + width / 2) / step), 1e-3 * std::min(width, 1.0)};
    }
    bool isBelow(const PlacedUnknown& item) const {
        return item.at[axis] < line - margin && item.reach[axis] < line + margin;
    }
    bool isAbove(const PlacedUnknown& item) const { return item.at[axis] >= line + margin; }

    /// The size of the separator, relative to the root of the smaller half. A plane that misses all unknowns costs
    /// nothing.
    double cost(std::span<const PlacedUnknown> items) const {
        Id below = 0;
        Id above = 0;
        for (const PlacedUnknown& item : items) {
            below += isBelow(item) ? 1 : 0;
            above += isAbove(item) ? 1 : 0;
        }
        return (countOf(items) - below - above) / std::sqrt(std::min(below, above) + 1.0);
    }
};

class Dissector {
public:
    Dissector(const DissectionHint& hint, const Control& control) : hint_(hint), control_(control) {}

    /// Dissects the unknowns in the box from `first` to `last`. `offset` is their position in the whole order.
    Dissection::Part divide(std::span<PlacedUnknown> items, Id offset, const Array3d& first,
                            const Array3d& last) const {
        constexpr std::size_t worthATask = 1000;
        constexpr std::size_t leafSize = 24;
        if (items.size() <= leafSize || (last - first).maxCoeff() <= hint_.finest)
            return {offset, offset, offset + countOf(items), {}};
        const CuttingPlane plane = bestPlane(items, first, last);
        const auto above =
            std::partition(items.begin(), items.end(), [&](const PlacedUnknown& x) { return plane.isBelow(x); });
        const auto separator =
            std::partition(above, items.end(), [&](const PlacedUnknown& x) { return plane.isAbove(x); });
        Array3d lowerLast = last;
        Array3d upperFirst = first;
        lowerLast[plane.axis] = upperFirst[plane.axis] = plane.line;
        if (above == items.end())
            return divide(items, offset, first, lowerLast);
        if (above == items.begin() && separator == items.end())
            return divide(items, offset, upperFirst, last);
        const auto placeOf = [&](std::span<PlacedUnknown>::iterator item) {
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
    /// Cuts across the longest side, unless the unknowns crowd along that plane. They may do so along a flat interface,
    /// or round a corner towards which a mesh is graded.
    CuttingPlane bestPlane(std::span<const PlacedUnknown> items, const Array3d& first, const Array3d& last) const {
        int longest = 0;
        (last - first).maxCoeff(&longest);
        CuttingPlane best = CuttingPlane::between(first, last, longest);
        if (hint_.isEven)
            return best;
        double least = best.cost(items) / 1.5;
        for (int axis = 0; axis < 3 && least > 0; ++axis) {
            if (axis == longest || last[axis] - first[axis] <= hint_.finest)
                continue;
            const CuttingPlane other = CuttingPlane::between(first, last, axis);
            if (const double cost = other.cost(items); cost < least) {
                least = cost;
                best = other;
            }
        }
        return best;
    }

    const DissectionHint& hint_;
    const Control& control_;
};

} // namespace

Dissection dissect(const SparseMatrix& matrix, const std::function<Point(Id)>& placeOf, const DissectionHint& hint,
                   const Control& control) {
    const Array3d perLength = hint.spacing.cwiseInverse();
    std::vector<PlacedUnknown> items(matrix.rows());
    forEach(matrix.rows(), 1 << 15, control, [&](Id row) {
        const Array3d at = (placeOf(row) - hint.origin).array() * perLength;
        items[row] = {row, at, at};
    });
    forEach(matrix.rows(), rowsPerRun(matrix), control, [&](Id row) {
        Array3d reach = items[row].at;
        for (const Id other : matrix.pattern[row])
            reach = reach.max(items[other].at);
        items[row].reach = reach;
    });
    Dissection result{std::vector<Id>(items.size()),
                      Dissector(hint, control).divide(items, 0, Array3d::Zero(), hint.counts)};
    std::transform(items.begin(), items.end(), result.order.begin(),
                   [](const PlacedUnknown& item) { return item.row; });
    return result;
}

} // namespace ifelab
