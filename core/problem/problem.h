#pragma once

// Find u with -div(beta grad u) = f on each side of the interface and u = g on the boundary, with the jumps
// a = u(minus) - u(plus) and b = beta du/dn (minus) - beta du/dn (plus).

#include "core/base/error.h"
#include "core/geometry/drawing.h"
#include "core/geometry/level_set.h"
#include "core/geometry/quadrature.h"

namespace ifelab {

/// One datum of the problem, compiled. Its errors name the scene's key and a point.
class Field {
public:
    enum class Range { Finite, Positive };

    Field() = default;
    /// `what` completes "... is undefined at", as in "the formula".
    Field(const std::vector<Expression>& outputs, std::string key, std::string what, int dimension,
          Range range = Range::Finite);

    /// A row for each point and a column for each output. Throws where a value is out of range.
    Matrix operator()(Points points, Points normals = {}) const;
    double at(const Point& point, const Point& normal = Point::Zero()) const;
    /// For points off the datum's own side, where it need not be defined.
    Matrix unchecked(Points points, Points normals = {}) const { return program_(points, normals); }
    bool accepts(double value) const { return std::isfinite(value) && (range_ == Range::Finite || value > 0); }
    /// The first output, if it is the same everywhere.
    std::optional<double> constant() const { return constant_; }
    /// Whether the first output may have a crease or a jump on a simplex.
    bool isRoughOn(const Simplex& simplex) const;
    bool isPiecewise() const { return piecewise_; }

private:
    Program program_;
    bool piecewise_ = false;
    std::optional<double> constant_;
    std::string key_;
    std::string what_;
    int dimension_ = 2;
    Range range_ = Range::Finite;
};

struct Problem {
    /// Throws for any mistake in the scene's formulas, and for input beyond the limits.
    explicit Problem(const Scene& scene);

    int dimension;
    Box box;
    std::shared_ptr<const FormulaLevelSet> levelSet;
    PerSide<Field> beta;
    PerSide<Field> source;
    /// These take the normal too.
    Field valueJump;
    Field fluxJump;

    bool hasExact = false;
    PerSide<Field> exact;
    /// The value, then the derivative along each axis.
    PerSide<Field> exactWithGradient;

    std::vector<Doubt> doubts;
    std::vector<Warning> warnings;

    bool hasVariableBeta() const { return !beta[Minus].constant() || !beta[Plus].constant(); }
    Vector boundaryValues(Side side, Points points) const;
    /// Whether the value jump and the flux jump exceed rounding anywhere on this part of the interface.
    std::array<bool, 2> jumpsOn(const Rule& interface) const;

private:
    Field boundary_;
};

} // namespace ifelab
