#pragma once

// Find u with -div(beta grad u) = f on each side of the interface and u = g on the boundary, with the jumps
// a = u(minus) - u(plus) and b = beta du/dn (minus) - beta du/dn (plus).

#include "core/geometry/drawing.h"
#include "core/geometry/quadrature.h"
#include "core/problem/field.h"

namespace ifelab {

struct Problem : Region {
    /// Throws for any mistake in the scene's formulas, and for input beyond the limits.
    explicit Problem(const Scene& scene);

    PerSide<Field> beta;
    PerSide<Field> source;
    /// These take the normal too.
    Field valueJump;
    Field fluxJump;

    bool hasExact = false;
    PerSide<Field> exact;
    /// The value, then the derivative along each axis.
    PerSide<Field> exactWithGradient;

    std::vector<DrawingFault> drawingFaults;
    std::vector<Notice> warnings;

    bool hasVariableBeta() const { return !beta[Minus].constant() || !beta[Plus].constant(); }
    Vector boundaryValues(Side side, Points points) const;
    /// Whether the value jump and the flux jump exceed rounding anywhere on this part of the interface.
    std::array<bool, 2> jumpsOn(const Rule& interface) const;

private:
    PerSide<Field> boundary_;
};

} // namespace ifelab
