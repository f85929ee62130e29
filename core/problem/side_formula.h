#pragma once

#include "core/formula/singularities.h"
#include "core/geometry/partition.h"
#include "core/problem/field.h"

namespace ifelab {

/// A formula of one side, compared with the interface. A formula such as `r < 0.5 ? 1 : 2` may change its branch on the
/// interface, where rounding must not choose the wrong one, or inside the side, where the user needs a warning.
class SideFormula {
public:
    SideFormula(Expression typed, Side side, const Surroundings& surroundings);

    /// Returns the formula in a form that keeps, on the interface, the branch which holds just inside the side.
    Expression expression() const { return expression_; }
    /// Returns the operations that give the formula this kind of break inside the side, with samples of those places.
    std::vector<Singularity> breaksOf(Break kind) const;
    /// Returns just the samples, and of those the ones that no other material covers.
    std::vector<Point> placesOf(Break kind, const Partition& partition, Side side) const;

private:
    Expression typed_;
    Expression expression_;
    Box box_;
    std::vector<Singularity> inside_; ///< with only the samples that lie inside the side
};

} // namespace ifelab
