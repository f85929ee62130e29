#pragma once

// The passage between two levels of the multigrid.

#include "core/algebra/stencils.h"
#include "core/mesh/mesh.h"
#include "core/runtime/parallel.h"
#include "core/scene/scene.h"

#include <memory>

namespace ifelab {

/// P takes the values at the coarse nodes to those at the fine ones.
class Transfer {
public:
    /// An entry of P.
    struct Link {
        Id node;
        double weight;
    };

    /// From P, and the places of its columns' nodes.
    static std::unique_ptr<Transfer> by(StencilMatrix prolongation, std::vector<Point> places);

    virtual ~Transfer() = default;

    virtual Id coarseSize() const = 0;
    virtual Point placeOf(Id coarse) const = 0;
    /// Sets `coarse` to P' `fine`.
    virtual void restrictTo(const Vector& fine, Vector& coarse) const = 0;
    /// Adds P `coarse` to `fine`.
    virtual void addProlonged(const Vector& coarse, Vector& fine) const = 0;
    /// These replace `links` by a row of P, and by a column. They return how many of the next nodes have the same links
    /// moved along, as far as a streak of A reaches. A halving counts on those to end before their lines do.
    virtual Id parentsOf(Id fine, std::vector<Link>& links) const = 0;
    virtual Id childrenOf(Id coarse, std::vector<Link>& links) const = 0;

    /// In ascending order.
    std::vector<Id> parentsOfAll(const std::vector<Id>& nodes) const;
    /// P' A P.
    StencilMatrix galerkinProduct(const StencilMatrix& a, const Control& control) const;

protected:
    /// How far the fine nodes move along a streak for each coarse one.
    virtual Id stride() const { return 1; }
};

/// From the finest level down.
using Transfers = std::vector<std::unique_ptr<Transfer>>;

/// For the inner vertices of a structured mesh, in its order: to every second one, again and again, with no matrices.
/// Streaks must lie inside the lattice's lines, clear of both ends.
Transfers halvingsOf(const Grid& grid, Diagonal diagonal);

/// In ascending order, each once.
std::vector<Id> sortedSet(std::vector<Id> nodes);

} // namespace ifelab
