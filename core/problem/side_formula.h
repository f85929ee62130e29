#pragma once

#include "core/formula/singularities.h"
#include "core/problem/field.h"

namespace ifelab {

/// A formula of one side, held against the interface.
class SideFormula {
public:
    SideFormula(Expression typed, Side side, const Region& region);

    /// It keeps its branch on the interface.
    Expression expression() const { return expression_; }
    /// The points inside the side at which it does this.
    std::vector<Point> placesOf(Break kind) const;

private:
    Expression typed_;
    Expression expression_;
    Box box_;
    std::vector<Point> inside_; ///< on its switches
};

} // namespace ifelab
