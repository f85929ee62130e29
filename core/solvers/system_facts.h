#pragma once

#include "core/base/types.h"

#include <functional>
#include <optional>

namespace ifelab {

/// The little that the solvers must know of a problem, beyond its matrix and its discretisation. The functions are
/// called only while a solver is being made.
struct SystemFacts {
    /// The conductivity on one side at a point, as a weight in a norm.
    std::function<double(Side, const Point&)> beta;
    /// Whether the wall with this number, which may be `none`, has a Dirichlet condition.
    std::function<bool(int wall)> isDirichlet;
    /// The side with far the larger conductivity, if the contrast is high.
    std::optional<Side> stiffSide;
    /// Whether u may all but jump inside a cell, at a contact resistance or a thin layer.
    bool mayJump = false;
};

} // namespace ifelab
