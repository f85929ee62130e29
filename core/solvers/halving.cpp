#include "core/solvers/halving.h"

namespace ifelab {
namespace {

/// The inner nodes of a grid of triangles or Kuhn tetrahedra, numbered along x first.
struct NodeLattice {
    int dimension = 2;
    Eigen::Array3i counts = Eigen::Array3i::Ones();
    bool mirrored = false; ///< whether the diagonals fall
    Point first;
    Point spacing;

    Id size() const { return counts.prod(); }
    /// The node at these steps along the axes, which count from 0, or `none` outside the lattice.
    Id number(const Eigen::Array3i& steps) const {
        return (steps >= 0 && steps < counts).all() ? steps[0] + counts[0] * (steps[1] + counts[1] * steps[2]) : none;
    }
    Eigen::Array3i stepsOf(Id node) const {
        return {node % counts[0], node / counts[0] % counts[1], node / counts[0] / counts[1]};
    }
    NodeLattice halved() const {
        NodeLattice half{dimension, counts, mirrored, first + spacing, 2 * spacing};
        half.counts.head(dimension) /= 2;
        return half;
    }
};

/// The coarse nodes are the fine ones with odd steps, and each other fine node is the middle of a coarse edge. Where
/// the squares are odd in number, the last coarse square is cut off by the boundary.
class Halving : public Transfer {
public:
    explicit Halving(const NodeLattice& fine) : fine_(fine), coarse_(fine.halved()) {}

    Id coarseSize() const override { return coarse_.size(); }
    Point placeOf(Id coarse) const override {
        return coarse_.first + coarse_.spacing.cwiseProduct(coarse_.stepsOf(coarse).cast<double>().matrix());
    }

    void restrictTo(const Vector& fine, Vector& coarse) const override {
        const Id length = coarse_.counts[0];
        forEach(coarse_.size() / length, 1 + nodesPerRun / length, {}, [&](Id line) {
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
        const Id length = coarse_.counts[0];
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

    Id parentsOf(Id fine, std::vector<Link>& links) const override {
        links.clear();
        const Eigen::Array3i steps = fine_.stepsOf(fine);
        for (const int sign : {-1, 1})
            if (const Id parent = parentOf(steps, sign); parent != none)
                links.push_back({parent, 0.5});
        return fine_.counts[0];
    }

    Id childrenOf(Id coarse, std::vector<Link>& links) const override {
        const Eigen::Array3i centre = sameNodeAs(coarse);
        links.assign(1, {fine_.number(centre), 1});
        for (int bits = 1; bits < 1 << fine_.dimension; ++bits)
            for (const int sign : {-1, 1})
                if (const Id child = fine_.number(centre + sign * halfEdge(bits)); child != none)
                    links.push_back({child, 0.5});
        return coarse_.counts[0];
    }

private:
    static constexpr Id nodesPerRun = 4096;

    Id stride() const override { return 2; }

    /// Half of the coarse edge that runs along the axes whose bits are set, in fine steps.
    Eigen::Array3i halfEdge(int bits) const {
        return {fine_.mirrored ? -(bits & 1) : bits & 1, bits >> 1 & 1, bits >> 2};
    }

    Eigen::Array3i sameNodeAs(Id coarse) const {
        return 2 * coarse_.stepsOf(coarse) + Eigen::Array3i(1, 1, fine_.dimension == 3 ? 1 : 0);
    }

    /// One end of the coarse edge whose middle is this fine node. A coarse node is both ends.
    Id parentOf(const Eigen::Array3i& steps, int sign) const {
        const int bits = (~steps[0] & 1) | (~steps[1] & 1) << 1 | (fine_.dimension == 3 ? (~steps[2] & 1) << 2 : 0);
        const Eigen::Array3i end = steps + sign * halfEdge(bits);
        return coarse_.number({end[0] >> 1, end[1] >> 1, end[2] >> 1});
    }

    NodeLattice fine_;
    NodeLattice coarse_;
};

} // namespace

Transfers halvingsOf(const Grid& grid) {
    Point spacing = Point::Zero();
    spacing.head(grid.dimension) = grid.spacing().head(grid.dimension);
    NodeLattice lattice{grid.dimension, Eigen::Array3i(grid.counts.data()), grid.diagonalsFall(),
                        grid.box.min + spacing, spacing};
    lattice.counts.head(grid.dimension) -= 1;
    Transfers transfers;
    for (; lattice.halved().size() > 0; lattice = lattice.halved())
        transfers.push_back(std::make_unique<Halving>(lattice));
    return transfers;
}

} // namespace ifelab
