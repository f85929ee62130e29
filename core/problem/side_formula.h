#pragma once

#include "core/formula/singularities.h"
#include "core/problem/field.h"

namespace ifelab {

/// A formula of one side, compared with the interface. A formula such as `r < 0.5 ? 1 : 2` may change its branch on the
/// interface, where rounding must not choose the wrong one, or inside the side, where the user needs a warning.
class SideFormula {
public:
    SideFormula(Expression typed, Side side, const Region& region);

    /// Returns the formula in a form that keeps, on the interface, the branch which holds just inside the side.
    Expression expression() const { return expression_; }
    /// Returns sample points inside the side at which the formula has this kind of break.
    std::vector<Point> placesOf(Break kind) const;

private:
    Expression typed_;
    Expression expression_;
    Box box_;
    std::vector<Point> inside_; ///< sample points inside the side at which a branch changes
};

} // namespace ifelab
