#include "core/solvers/dyadic.h"

#include <bit>
#include <map>

namespace ifelab {
namespace {

/// Integer coordinates, in units of the finest halving of a square of the grid.
using DyadicKey = std::array<std::int64_t, 3>;

constexpr int neverDropped = 1000;

/// The level at which a line across one axis is dropped, and the two lines between which it then lies. The grid's own
/// lines are dropped from level 0 on, and their halvings at negative levels.
struct LineRemoval {
    int level = neverDropped;
    std::int64_t lower = 0;
    std::int64_t upper = 0;
};

/// Joins `count` intervals in pairs, level by level. If their number is odd, a longest one is left alone, so that none
/// gets thin beside the others.
std::vector<LineRemoval> removalsOfLines(int count) {
    std::vector<LineRemoval> removals(count + 1);
    std::vector<int> lines = consecutive(0, count + 1);
    for (int level = 0; lines.size() > 2; ++level) {
        const auto width = [&](int k) { return lines[k + 1] - lines[k]; };
        int alone = lines.size() % 2 == 0 ? 0 : none;
        for (int k = 0; alone != none && k + 1 < countOf(lines); k += 2)
            alone = width(k) >= width(alone) ? k : alone;
        std::vector<int> kept{0};
        for (int k = 0; k + 1 < countOf(lines); kept.push_back(lines[k])) {
            if (k != alone)
                removals[lines[k + 1]] = {level, lines[k], lines[k + 2]};
            k += k == alone ? 1 : 2;
        }
        lines = std::move(kept);
    }
    return removals;
}

/// The vertices, found by their coordinates.
class DyadicVertices {
public:
    /// The box whose corners are the parents of a vertex.
    struct ParentBox {
        int level = neverDropped;
        DyadicKey lower{};
        DyadicKey upper{};
        int axes = 0;  ///< a bit for each along which the box has a width
        int start = 0; ///< the corner at which the bisected diagonal starts
        Point local = Point::Zero();

        DyadicKey corner(int bits) const {
            return {(bits & 1) != 0 ? upper[0] : lower[0], (bits & 2) != 0 ? upper[1] : lower[1],
                    (bits & 4) != 0 ? upper[2] : lower[2]};
        }
    };

    DyadicVertices(const Grid& grid, double finest)
        : grid_(grid), mirrored_(grid.diagonalsFall()), depth_(finest < 1 ? std::min(48, 2 - std::ilogb(finest)) : 0),
          onGrid_((grid.counts[0] + 1) * (grid.counts[1] + 1) * (grid.dimension == 3 ? grid.counts[2] + 1 : 1), none) {
        for (int axis = 0; axis < grid.dimension; ++axis) {
            removals_[axis] = removalsOfLines(grid.counts[axis]);
            // Past this, cells would get long and thin, which Gauss-Seidel cannot smooth.
            levels_ = std::min(levels_, static_cast<int>(std::bit_width(static_cast<unsigned>(grid.counts[axis] - 1))));
        }
    }

    /// Files the vertices. Returns false if one lies off the halvings.
    bool take(Points vertices) {
        const Point perLength = std::ldexp(1.0, depth_) * grid_.spacing().cwiseInverse();
        keys_.reserve(vertices.size());
        for (const Point& vertex : vertices) {
            const Point exact = (vertex - grid_.box.min).cwiseProduct(perLength);
            const DyadicKey key{std::llrint(exact[0]), std::llrint(exact[1]), std::llrint(exact[2])};
            if ((exact - Point(key[0], key[1], key[2])).cwiseAbs().maxCoeff() > 0.05)
                return false;
            (isOnGrid(key) ? onGrid_[gridNumber(key)] : offGrid_[key]) = countOf(keys_);
            keys_.push_back(key);
        }
        return true;
    }

    Id find(const DyadicKey& key) const {
        if (isOnGrid(key))
            return onGrid_[gridNumber(key)];
        const auto found = offGrid_.find(key);
        return found == offGrid_.end() ? none : found->second;
    }

    ParentBox parentBoxOf(Id vertex) const {
        const DyadicKey& key = keys_[vertex];
        std::array<LineRemoval, 3> removals;
        ParentBox box{neverDropped, key, key};
        for (int axis = 0; axis < grid_.dimension; ++axis) {
            removals[axis] = removalOf(axis, key[axis]);
            box.level = std::min(box.level, removals[axis].level);
        }
        if (box.level >= levels_)
            return {};
        for (int axis = 0; axis < grid_.dimension; ++axis) {
            const auto [level, lower, upper] = removals[axis];
            if (level != box.level)
                continue;
            box.lower[axis] = lower;
            box.upper[axis] = upper;
            box.local[axis] = static_cast<double>(key[axis] - lower) / static_cast<double>(upper - lower);
            box.axes |= 1 << axis;
            // Inside a square of the grid, bisection makes each box the mirror image of the next.
            if (level < -1 ? (lower & (upper - lower)) != 0 : mirrored_ && axis == 0)
                box.start |= 1 << axis;
        }
        return box;
    }

private:
    bool isOnGrid(const DyadicKey& key) const {
        return ((key[0] | key[1] | key[2]) & ((std::int64_t{1} << depth_) - 1)) == 0;
    }
    std::int64_t gridNumber(const DyadicKey& key) const {
        return (key[0] >> depth_) +
               (grid_.counts[0] + 1) * ((key[1] >> depth_) + (grid_.counts[1] + 1) * (key[2] >> depth_));
    }
    LineRemoval removalOf(int axis, std::int64_t line) const {
        if (const int zeros = std::countr_zero(static_cast<std::uint64_t>(line)); zeros < depth_)
            return {zeros - depth_, line - (std::int64_t{1} << zeros), line + (std::int64_t{1} << zeros)};
        const LineRemoval& removal = removals_[axis][line >> depth_];
        return {removal.level, removal.lower << depth_, removal.upper << depth_};
    }

    Grid grid_;
    bool mirrored_;
    int depth_;
    int levels_ = neverDropped;
    std::array<std::vector<LineRemoval>, 3> removals_;
    std::vector<DyadicKey> keys_;
    std::vector<Id> onGrid_;
    std::map<DyadicKey, Id> offGrid_;
};

/// For each vertex, the step of the coarsening that drops it: the step after the last of its children is dropped.
std::vector<int> droppingSteps(const DyadicVertices& vertices, Id count, const Control& control) {
    constexpr int youngest = -64;
    std::vector<int> levels(count);
    forEach(count, 1 << 14, control,
            [&](Id vertex) { levels[vertex] = vertices.parentBoxOf(vertex).level - youngest; });
    const Lists byLevel = transposed(count, neverDropped - youngest + 1, [&](Id k) { return std::array{levels[k]}; });
    std::vector<int> steps(count);
    for (const Id vertex : byLevel.items) {
        control.checkAt(vertex);
        const DyadicVertices::ParentBox box = vertices.parentBoxOf(vertex);
        std::array<Id, 8> corners{};
        int found = 0;
        for (int bits = 0; bits < 8 && box.axes != 0; ++bits)
            if ((bits & ~box.axes) == 0)
                corners[found++] = vertices.find(box.corner(bits));
        if (found == 0 || std::count(corners.begin(), corners.end(), none) > 0)
            steps[vertex] = neverDropped;
        for (const Id corner : std::span(corners).first(found))
            if (corner != none && steps[vertex] < neverDropped)
                steps[corner] = std::max(steps[corner], steps[vertex] + 1);
    }
    return steps;
}

void addParents(const DyadicVertices& vertices, Id vertex, int dimension, const std::vector<Id>& unknownAt,
                SparseMatrix& rows) {
    const DyadicVertices::ParentBox box = vertices.parentBoxOf(vertex);
    const KuhnWeights weights(box.local, dimension, box.start);
    for (int k = 0; k < weights.count; ++k)
        if (const Id parent = unknownAt[vertices.find(box.corner(weights.corners[k]))]; parent != none)
            rows.append(parent, weights.values[k]);
}

} // namespace

/// Walks from the diagonal's start along the axes, in the order of the local coordinates.
KuhnWeights::KuhnWeights(const Point& local, int dimension, int start) {
    std::array<std::pair<double, int>, 3> axes{{{-1, 0}, {-1, 1}, {-1, 2}}};
    for (int axis = 0; axis < dimension; ++axis)
        axes[axis].first = (start >> axis & 1) != 0 ? 1 - local[axis] : local[axis];
    std::sort(axes.begin(), axes.end(), std::greater<>());
    double above = 1;
    for (int k = 0, corner = start; k <= dimension; ++k) {
        const double next = k < dimension ? axes[k].first : 0;
        if (above - next > 1e-9) {
            corners[count] = corner;
            values[count++] = above - next;
            above = next;
        }
        corner ^= k < dimension ? 1 << axes[k].second : 0;
    }
}

std::optional<Transfers> dyadicTransfers(const Grid& grid, double finest, Points vertices, std::vector<Id> unknownAt,
                                         const Control& control) {
    DyadicVertices dyadic(grid, finest);
    if (!dyadic.take(vertices))
        return std::nullopt;
    const std::vector<int> steps = droppingSteps(dyadic, countOf(vertices), control);
    std::vector<Id> fine(unknownAt.size() - std::count(unknownAt.begin(), unknownAt.end(), none));
    for (Id vertex = 0; vertex < countOf(vertices); ++vertex)
        if (unknownAt[vertex] != none)
            fine[unknownAt[vertex]] = vertex;
    Transfers transfers;
    for (int step = 0;; ++step) {
        std::vector<Id> coarse;
        std::vector<Point> places;
        for (const Id vertex : fine) {
            if (steps[vertex] > step) {
                unknownAt[vertex] = countOf(coarse);
                coarse.push_back(vertex);
                places.push_back(vertices[vertex]);
            }
        }
        // When the coarsening stalls, only a few vertices of each size are left, which are cheap to factorise.
        if (coarse.empty() || 10 * coarse.size() > 9 * fine.size())
            return transfers;
        SparseMatrix prolongation = matrixByRows(countOf(fine), control, [&](Id row, SparseMatrix& rows) {
            if (steps[fine[row]] > step)
                rows.append(unknownAt[fine[row]], 1);
            else
                addParents(dyadic, fine[row], grid.dimension, unknownAt, rows);
        });
        transfers.push_back(Transfer::by(StencilMatrix::writtenOut(std::move(prolongation)), std::move(places)));
        fine = std::move(coarse);
    }
}

} // namespace ifelab
