#pragma once

#include "core/solvers/multigrid.h"

namespace ifelab {

/// The level below a space that is not linear: some hats, with a multigrid for them.
struct HatLevel {
    /// `toHats` must outlive this, and the other transfers lead on from there.
    HatLevel(StencilMatrix galerkin, const Transfer& toHats, Transfers rest, const Multigrid::Unknowns& unknowns,
             const Control& control)
        : matrix(std::move(galerkin)), multigrid(matrix, std::move(rest),
                                                 {[&toHats](Id hat) { return toHats.placeOf(hat); }, unknowns.hint,
                                                  toHats.parentsOfAll(unknowns.nearInterface)},
                                                 control) {}

    StencilMatrix matrix;
    Multigrid multigrid;
};

} // namespace ifelab
