#pragma once

// The passage between two levels of the multigrid. The coarser one is always the linear space on a lattice.

#include "core/base/parallel.h"
#include "core/base/stencils.h"
#include "core/scene/scene.h"
#include "core/space/space.h"

namespace ifelab {

/// The inner nodes of a grid of triangles or Kuhn tetrahedra, numbered along x first.
struct NodeLattice {
    int dimension = 2;
    Eigen::Array3i counts = Eigen::Array3i::Ones();
    bool mirrored = false; ///< whether the diagonals fall

    static NodeLattice inside(const Grid& grid, Diagonal diagonal);
    Id size() const { return counts.prod(); }
    /// From steps that count from 0. `none` outside.
    Id number(const Eigen::Array3i& steps) const {
        return (steps >= 0 && steps < counts).all() ? steps[0] + counts[0] * (steps[1] + counts[1] * steps[2]) : none;
    }
    Eigen::Array3i stepsOf(Id node) const {
        return {node % counts[0], node / counts[0] % counts[1], node / counts[0] / counts[1]};
    }
};

/// P takes the values at the coarse nodes to those at the fine ones.
class Transfer {
public:
    /// An entry of P.
    struct Link {
        Id node;
        double weight;
    };

    /// To every second node of a lattice, with no matrix.
    static std::unique_ptr<Transfer> halving(const NodeLattice& fine);
    /// From any nodal space, to the hat functions of a grid about as fine as its mesh, or half as fine at degree 1.
    static std::unique_ptr<Transfer> interpolating(const Space& space, Diagonal diagonal, const Control& control);

    explicit Transfer(NodeLattice coarse) : coarse_(std::move(coarse)) {}
    virtual ~Transfer() = default;

    const NodeLattice& coarse() const { return coarse_; }
    /// Sets `coarse` to P' `fine`.
    virtual void restrictTo(const Vector& fine, Vector& coarse) const = 0;
    /// Adds P `coarse` to `fine`.
    virtual void addProlonged(const Vector& coarse, Vector& fine) const = 0;
    /// These replace `links` by a row of P, and by a column.
    virtual void parentsOf(Id fine, std::vector<Link>& links) const = 0;
    virtual void childrenOf(Id coarse, std::vector<Link>& links) const = 0;

    /// P' A P. Streaks of A give streaks of the product, which holds only for a halving: they must lie inside the
    /// lattice's lines, clear of both ends.
    StencilMatrix galerkinProduct(const StencilMatrix& a, const Control& control) const;

private:
    NodeLattice coarse_;
};

} // namespace ifelab
