#include "core/solvers/transfer.h"

#include "core/base/marks.h"

namespace ifelab {
namespace {

/// The coarse nodes are the fine ones with odd steps, and each other fine node is the middle of a coarse edge. Where
/// the squares are odd in number, the last coarse square is cut off by the boundary.
class Halving : public Transfer {
public:
    explicit Halving(const NodeLattice& fine) : Transfer(halved(fine)), fine_(fine) {}

    void restrictTo(const Vector& fine, Vector& coarse) const override {
        const Id length = this->coarse().counts[0];
        forEach(this->coarse().size() / length, 1 + nodesPerRun / length, {}, [&](Id line) {
            const Eigen::Array3i centre = sameNodeAs(line * length);
            double* sums = &coarse[Eigen::Index{line} * length];
            std::fill_n(sums, length, 0.0);
            for (int bits = 0; bits < 1 << fine_.dimension; bits += 2) {
                for (const int sign : {-1, 1}) {
                    const Id start = fine_.number(centre + sign * halfEdge(bits));
                    if (start == none)
                        continue;
                    const double* values = &fine[start];
                    const std::ptrdiff_t along = std::ptrdiff_t{sign} * halfEdge(1)[0];
                    const Id paired = along > 0 ? (fine_.counts[0] - 1) / 2 : length;
                    for (std::ptrdiff_t i = 0; i < paired; ++i)
                        sums[i] += (values[2 * i] + values[2 * i + along]) / 2;
                    if (paired < length)
                        sums[paired] += values[std::ptrdiff_t{2} * paired] / 2;
                }
            }
        });
    }

    void addProlonged(const Vector& coarse, Vector& fine) const override {
        const Id length = this->coarse().counts[0];
        forEach(fine_.size() / fine_.counts[0], 1 + nodesPerRun / length, {}, [&](Id line) {
            const Id start = line * fine_.counts[0] + 1;
            const Eigen::Array3i steps = fine_.stepsOf(start);
            double* sums = &fine[start];
            for (const int sign : {-1, 1}) {
                const Id parent = parentOf(steps, sign);
                if (parent == none)
                    continue;
                const double* values = &coarse[parent];
                const std::ptrdiff_t along = -std::ptrdiff_t{sign} * halfEdge(1)[0];
                const Id paired = along > 0 ? (fine_.counts[0] - 1) / 2 : length;
                double* pairs = along > 0 ? sums : sums - 1;
                for (std::ptrdiff_t i = 0; i < paired; ++i) {
                    const double half = values[i] / 2;
                    pairs[2 * i] += half;
                    pairs[2 * i + 1] += half;
                }
                if (paired < length)
                    sums[std::ptrdiff_t{2} * paired] += values[paired] / 2;
            }
        });
    }

    void parentsOf(Id fine, std::vector<Link>& links) const override {
        links.clear();
        const Eigen::Array3i steps = fine_.stepsOf(fine);
        for (const int sign : {-1, 1})
            if (const Id parent = parentOf(steps, sign); parent != none)
                links.push_back({parent, 0.5});
    }

    void childrenOf(Id coarse, std::vector<Link>& links) const override {
        const Eigen::Array3i centre = sameNodeAs(coarse);
        links.assign(1, {fine_.number(centre), 1});
        for (int bits = 1; bits < 1 << fine_.dimension; ++bits)
            for (const int sign : {-1, 1})
                if (const Id child = fine_.number(centre + sign * halfEdge(bits)); child != none)
                    links.push_back({child, 0.5});
    }

private:
    static constexpr Id nodesPerRun = 4096;

    static NodeLattice halved(NodeLattice lattice) {
        lattice.counts.head(lattice.dimension) /= 2;
        return lattice;
    }

    /// In fine steps, for the coarse edge that runs along the axes whose bits are set.
    Eigen::Array3i halfEdge(int bits) const {
        return {fine_.mirrored ? -(bits & 1) : bits & 1, bits >> 1 & 1, bits >> 2};
    }

    Eigen::Array3i sameNodeAs(Id coarse) const {
        return 2 * this->coarse().stepsOf(coarse) + Eigen::Array3i(1, 1, fine_.dimension == 3 ? 1 : 0);
    }

    /// One end of the coarse edge whose middle is this fine node. A coarse node is both ends.
    Id parentOf(const Eigen::Array3i& steps, int sign) const {
        const int bits = (~steps[0] & 1) | (~steps[1] & 1) << 1 | (fine_.dimension == 3 ? (~steps[2] & 1) << 2 : 0);
        const Eigen::Array3i end = steps + sign * halfEdge(bits);
        return coarse().number({end[0] >> 1, end[1] >> 1, end[2] >> 1});
    }

    NodeLattice fine_;
};

class Interpolation : public Transfer {
public:
    Interpolation(const Space& space, const Grid& grid, Diagonal diagonal, const Control& control)
        : Transfer(NodeLattice::inside(grid, diagonal)), grid_(grid), spacing_(grid.spacing()) {
        constexpr Id grain = 8192;
        std::vector<SparseMatrix> parts(runCount(space.freeCount, grain));
        forEach(space.freeCount, grain, control, [&](Id dof) { addRow(space.dofs[dof].at, parts[dof / grain]); });
        prolongation_ = stacked(parts);
        restriction_ = prolongation_.transposed(coarse().size());
    }

    void restrictTo(const Vector& fine, Vector& coarse) const override {
        forEach(restriction_.rows(), rowsPerRun(restriction_), {},
                [&](Id row) { coarse[row] = restriction_.rowTimes(row, fine.data()); });
    }

    void addProlonged(const Vector& coarse, Vector& fine) const override {
        forEach(prolongation_.rows(), rowsPerRun(prolongation_), {},
                [&](Id row) { fine[row] += prolongation_.rowTimes(row, coarse.data()); });
    }

    void parentsOf(Id fine, std::vector<Link>& links) const override { copyRow(prolongation_, fine, links); }
    void childrenOf(Id coarse, std::vector<Link>& links) const override { copyRow(restriction_, coarse, links); }

private:
    static void copyRow(const SparseMatrix& matrix, Id row, std::vector<Link>& links) {
        links.clear();
        for (Id k = matrix.pattern.starts[row]; k < matrix.pattern.starts[row + 1]; ++k)
            links.push_back({matrix.pattern.items[k], matrix.values[k]});
    }

    /// Appends a row with the hats' values at a point: walk from the square's first corner along the axes, in the
    /// order of the point's local coordinates.
    void addRow(const Point& point, SparseMatrix& matrix) const {
        const bool mirrored = coarse().mirrored;
        Eigen::Array3i corner(grid_.squareOf(point).data());
        std::array<std::pair<double, int>, 3> axes{{{-1, 0}, {-1, 1}, {-1, 2}}};
        for (int axis = 0; axis < grid_.dimension; ++axis)
            axes[axis].first = (point[axis] - grid_.box.min[axis]) / spacing_[axis] - corner[axis];
        if (mirrored) {
            axes[0].first = 1 - axes[0].first;
            ++corner[0];
        }
        corner.head(grid_.dimension) -= 1; // the lattice leaves out the boundary
        std::sort(axes.begin(), axes.end(), std::greater<>());
        double above = 1;
        for (int k = 0; k <= grid_.dimension; ++k) {
            const double local = k < grid_.dimension ? axes[k].first : 0;
            if (const Id node = coarse().number(corner); node != none && above - local > 1e-6) {
                matrix.pattern.items.push_back(node);
                matrix.values.push_back(above - local);
            }
            above = local;
            if (k < grid_.dimension)
                corner[axes[k].second] += mirrored && axes[k].second == 0 ? -1 : 1;
        }
        matrix.pattern.starts.push_back(countOf(matrix.values));
    }

    Grid grid_;
    Point spacing_;
    SparseMatrix prolongation_;
    SparseMatrix restriction_;
};

/// A sparse row that is being added up.
class RowSum {
public:
    explicit RowSum(Id columns) : placeOf_(columns) {}

    void add(Id column, double value) {
        if (placeOf_[column] == none) {
            entries_.push_back({column, 0});
            placeOf_[column] = countOf(entries_) - 1;
        }
        entries_[placeOf_[column]].weight += value;
    }

    /// Moves the entries out, and starts again.
    void take(std::vector<Transfer::Link>& entries) {
        for (const Transfer::Link& entry : entries_)
            placeOf_[entry.node] = none;
        entries.swap(entries_);
        entries_.clear();
    }

private:
    Marks placeOf_;
    std::vector<Transfer::Link> entries_;
};

} // namespace

NodeLattice NodeLattice::inside(const Grid& grid, Diagonal diagonal) {
    NodeLattice lattice{grid.dimension, Eigen::Array3i(grid.counts.data()),
                        grid.dimension == 2 && diagonal == Diagonal::Falling};
    lattice.counts.head(grid.dimension) -= 1;
    return lattice;
}

std::unique_ptr<Transfer> Transfer::halving(const NodeLattice& fine) {
    return std::make_unique<Halving>(fine);
}

std::unique_ptr<Transfer> Transfer::interpolating(const Space& space, Diagonal diagonal, const Control& control) {
    Grid grid = space.mesh->grid();
    for (int axis = 0; axis < grid.dimension && space.degree == 1; ++axis)
        grid.counts[axis] = (grid.counts[axis] + 1) / 2;
    return std::make_unique<Interpolation>(space, grid, diagonal, control);
}

StencilMatrix Transfer::galerkinProduct(const StencilMatrix& a, const Control& control) const {
    const Id line = coarse_.counts[0];
    const Id grain = line * (1 + 2048 / line);
    std::vector<SparseMatrix> parts(runCount(coarse_.size(), grain));
    std::vector<std::vector<Id>> ends(parts.size());
    forRuns(coarse_.size(), grain, control, [&](Id first, Id last) {
        SparseMatrix& part = parts[first / grain];
        RowSum sum(std::max(a.rows(), coarse_.size()));
        std::vector<Link> links;
        std::vector<Link> entries;
        for (Id row = first; row < last; ends[first / grain].push_back(row)) {
            childrenOf(row, links);
            Id repeats = links.empty() ? 0 : last - 1 - row;
            for (const auto& [child, weight] : links) {
                const Id streak = a.streakOf(child);
                repeats = std::min(repeats, (a.firsts[streak + 1] - 1 - child) / 2);
                for (Id k = a.heads.pattern.starts[streak]; k < a.heads.pattern.starts[streak + 1]; ++k)
                    if (a.heads.values[k] != 0)
                        sum.add(a.heads.pattern.items[k] + child - a.firsts[streak], weight * a.heads.values[k]);
            }
            sum.take(entries);
            for (const auto& [fine, value] : entries) {
                parentsOf(fine, links);
                for (const auto& [parent, weight] : links)
                    sum.add(parent, weight * value);
            }
            sum.take(entries);
            std::sort(entries.begin(), entries.end(), [](const Link& x, const Link& y) { return x.node < y.node; });
            for (const auto& [column, value] : entries) {
                part.pattern.items.push_back(column);
                part.values.push_back(value);
            }
            part.pattern.starts.push_back(countOf(part.values));
            row += 1 + repeats;
        }
    });
    StencilMatrix product{stacked(parts)};
    for (const std::vector<Id>& ofPart : ends)
        product.firsts.insert(product.firsts.end(), ofPart.begin(), ofPart.end());
    return product;
}

} // namespace ifelab
