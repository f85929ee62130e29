#pragma once

// The passage between two levels of a multigrid.

#include "core/algebra/row_sum.h"
#include "core/algebra/stencils.h"

#include <memory>

namespace ifelab {

/// A prolongation P, which takes a vector on the coarse level to one on the fine level.
class Transfer {
public:
    /// Makes a transfer from P as a matrix, and the coordinates of the coarse unknowns.
    static std::unique_ptr<Transfer> by(StencilMatrix prolongation, std::vector<Point> places);

    virtual ~Transfer() = default;

    virtual Id coarseSize() const = 0;
    /// The coordinates of a coarse unknown, by which a factorisation on that level is ordered.
    virtual Point placeOf(Id coarse) const = 0;
    /// Sets `coarse` to P' `fine`.
    virtual void restrictTo(const Vector& fine, Vector& coarse) const = 0;
    /// Adds P `coarse` to `fine`.
    virtual void addProlonged(const Vector& coarse, Vector& fine) const = 0;
    /// These set `links` to a row of P, and to a column. They return a limit on how often the links repeat, each time
    /// shifted by one coarse unknown and stride() fine ones. The Galerkin product skips the rows that only repeat.
    virtual Id parentsOf(Id fine, std::vector<Link>& links) const = 0;
    virtual Id childrenOf(Id coarse, std::vector<Link>& links) const = 0;

    /// The coarse unknowns on which any of these fine ones depends, in ascending order.
    std::vector<Id> parentsOfAll(const std::vector<Id>& nodes) const;
    /// P' A P.
    StencilMatrix galerkinProduct(const StencilMatrix& a, const Control& control) const;

    /// Set this if some coarse functions may be zero or alike on all the fine unknowns, as those in a hole are. The
    /// Galerkin product then gets a slightly larger diagonal, which keeps it definite.
    bool mayHaveDependentColumns = false;

protected:
    /// By how many fine unknowns the links shift from one coarse unknown of a streak to the next.
    virtual Id stride() const { return 1; }
};

/// The transfers of a multigrid, from the finest level down.
using Transfers = std::vector<std::unique_ptr<Transfer>>;

} // namespace ifelab
