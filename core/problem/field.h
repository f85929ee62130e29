#pragma once

#include "core/base/error.h"
#include "core/geometry/level_set.h"
#include "core/scene/formula_keys.h"

namespace ifelab {

class ValueMemory;

/// What all the fields of a problem share.
struct Region {
    int dimension = 2;
    Box box;
    std::shared_ptr<const FormulaLevelSet> levelSet;
    /// Whether it will be solved on one mesh after another, each of which keeps most of the cells.
    bool isRefined = false;

    /// A formula that switches this near the interface switches on it.
    double skin() const;
};

/// One datum of the problem, compiled. Its errors name the scene's key and a point.
///
/// A side's formula may branch on the interface itself. There, and beyond, it keeps the branch that holds just inside
/// the side.
class Field {
public:
    using Range = FormulaKey::Range;

    Field() = default;
    /// `what` completes "... is undefined at", as in "the formula".
    Field(const std::vector<Expression>& outputs, std::string key, std::string what, const Region& region,
          Range range = Range::Finite);

    /// The same datum with a constant value.
    Field replacedBy(double value) const;

    /// A row for each point and a column for each output. Throws where a value is out of range.
    /// If the points are the rules of several cells, `ends` may say where each ends. A refinement is then faster.
    Matrix operator()(Points points, Points normals = {}, std::span<const Id> ends = {}) const;
    double at(const Point& point, const Point& normal = Point::Zero()) const;
    /// For points off the datum's own side, where it need not be defined.
    Matrix unchecked(Points points, Points normals = {}, std::span<const Id> ends = {}) const;
    bool accepts(double value) const {
        return std::isfinite(value) &&
               (range_ == Range::Finite || value > 0 || (value == 0 && range_ == Range::NotNegative));
    }

    /// The first output, if it is the same everywhere.
    std::optional<double> constant() const { return constant_; }
    bool isZero() const { return constant_ == 0.0; }
    /// Of the first output.
    Interval boundsOver(const Box& box) const;
    Steepness steepnessOver(const Box& box, const Box& normals = Program::anyNormal()) const {
        return program_.steepnessOver(box, normals);
    }
    const std::string& key() const { return key_; }

private:
    Matrix computed(Points points, Points normals) const;
    void mendOnInterface(Points points, Points normals, Matrix& values) const;

    Program program_;
    std::shared_ptr<ValueMemory> memory_; ///< of a costly formula in a refinement
    PerSide<bool> anchored_{};
    std::optional<double> constant_;
    std::string key_;
    std::string what_;
    Region region_;
    Range range_ = Range::Finite;
};

} // namespace ifelab
