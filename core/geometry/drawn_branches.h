#pragma once

#include "core/geometry/branch.h"

namespace ifelab {

/// The smooth branches of a drawing that has creases, placed in space as the drawing is.
class DrawnBranches {
public:
    /// Returns null unless the formula is such a drawing, or minus one.
    static std::shared_ptr<const DrawnBranches> of(Expression formula, double tolerance);

    DrawnBranches(Expression drawn, double tolerance);
    /// Returns the branches whose edges may meet a box.
    Branches in(const Box& box) const;

private:
    std::shared_ptr<const PlaneFunction> function_;
    /// Gives the drawing's two coordinates, each followed by its gradient.
    std::shared_ptr<const Program> coordinates_;
    bool isAffine_ = true;
    double tolerance_;
};

} // namespace ifelab
