#pragma once

#include "core/base/error.h"
#include "core/geometry/level_set.h"
#include "core/scene/formula_keys.h"

namespace ifelab {

/// The box, and the level set that bounds a field's material. A region lies on the plus side of its level set.
struct Surroundings {
    int dimension = 2;
    Box box;
    std::shared_ptr<const FormulaLevelSet> levelSet;

    /// A formula whose branch changes within this distance of the interface is taken to change on the interface.
    double skin() const;
};

/// One datum of the problem, compiled. Its errors name the scene's key and a point.
///
/// A side's formula may change its branch on the interface itself. On the interface and beyond it, the field keeps the
/// branch that holds just inside its own side.
class Field {
public:
    using Range = FormulaKey::Range;

    Field() = default;
    /// `what` completes "... is undefined at", as in "the formula".
    Field(const std::vector<Expression>& outputs, std::string key, std::string what, const Surroundings& surroundings,
          Range range = Range::Finite);

    /// The same datum with a constant value.
    Field replacedBy(double value) const;

    /// Returns a row for each point and a column for each output. Throws where a value is out of range.
    Matrix operator()(Points points, Points normals = {}) const;
    double at(const Point& point, const Point& normal = Point::Zero()) const;
    /// Does not throw, for points off the datum's own side, where it need not be defined.
    Matrix unchecked(Points points, Points normals = {}) const;
    bool accepts(double value) const {
        return std::isfinite(value) &&
               (range_ == Range::Finite || value > 0 || (value == 0 && range_ == Range::NotNegative));
    }

    /// The first output, if it is the same everywhere.
    std::optional<double> constant() const { return constant_; }
    bool isZero() const { return constant_ == 0.0; }
    /// Interval bounds on the first output.
    Interval boundsOver(const Box& box) const;
    Steepness steepnessOver(const Box& box, const Box& normals = Program::anyNormal()) const {
        return program_.steepnessOver(box, normals);
    }
    const std::string& key() const { return key_; }

private:
    void mendOnInterface(Points points, Points normals, Matrix& values) const;

    Program program_;
    int outputs_ = 0;
    PerSide<bool> anchored_{}; ///< whether the formula reads its branch at a point just inside that side
    std::optional<double> constant_;
    std::string key_;
    std::string what_;
    Surroundings surroundings_;
    Range range_ = Range::Finite;
};

/// Data need not be defined at points that the solve did not use. Returns the first column, with zeros at such points.
inline Vector whereDefined(const Matrix& values) {
    return values.col(0).unaryExpr([](double value) { return std::isfinite(value) ? value : 0.0; });
}

} // namespace ifelab
