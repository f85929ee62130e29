#pragma once

// The function whose zeros are the interface, with the values and bounds by which cells are cut.

#include "core/formula/program.h"
#include "core/mesh/simplex.h"

#include <optional>
#include <string>

namespace ifelab {

/// A level set's value and gradient at a point.
struct Sample {
    double value = 0;
    Point gradient = Point::Zero();
    /// The sign is zero within the tolerance of the interface, for cells and faces alike. The test is on the distance
    /// |value| / |gradient|, so it does not depend on the level set's scale.
    int sign = 0;
};

/// The samples at the corners of a simplex. Any further entries are unused.
using CornerSamples = std::array<Sample, 4>;

/// Bounds on a level set and its gradient over a box.
struct Enclosure {
    Interval value;
    std::array<Interval, 3> gradient;

    /// Bounds the derivative along a vector.
    Interval slope(const Point& direction) const;
    bool smooth() const { return !value.rough && !value.maybeUndefined; }
};

/// The second derivatives over a box lie within `radius` of `middle`, entry by entry.
struct HessianBounds {
    Eigen::Matrix3d middle = Eigen::Matrix3d::Zero();
    Eigen::Matrix3d radius = Eigen::Matrix3d::Zero();
};

/// What the cutting of cells needs of a level set. It must be continuous where it changes sign.
class LevelSet {
public:
    explicit LevelSet(double tolerance) : tolerance_(tolerance) {}
    virtual ~LevelSet() = default;

    virtual Sample at(const Point& point) const = 0;
    virtual Enclosure over(const Box& box) const = 0;
    /// Returns nothing unless the level set is known to be smooth on the box, its boundary included.
    virtual std::optional<HessianBounds> hessianOver(const Box& /*box*/) const { return std::nullopt; }
    /// A row for each point, with the value and the gradient. They need not be finite.
    virtual Matrix jetsAt(Points points) const;
    /// The first column of jetsAt.
    virtual Matrix valuesAt(Points points) const { return jetsAt(points).leftCols(1); }
    /// Whether the level set is known to be linear, so that its zeros are a plane.
    virtual bool isFlat() const { return false; }
    /// Whether it may have creases, and so may vanish on a part of a face.
    virtual bool isPiecewise() const { return false; }

    /// Refuses a level set that jumps across zero at this point.
    virtual void refuseJump(const Point& /*point*/) const {}

    /// Points this near the interface are on it.
    double tolerance() const { return tolerance_; }
    Side sideAt(const Point& point) const { return sideOfSign(at(point).sign); }
    /// Adds the sign to a value and a gradient.
    Sample sample(double value, const Point& gradient) const {
        const double steepness = gradient.cwiseAbs().maxCoeff();
        const bool onInterface = value == 0 || (std::isfinite(steepness) && std::abs(value) <= tolerance_ * steepness);
        return {value, gradient, onInterface ? 0 : value < 0 ? -1 : 1};
    }
    /// The sign that all the points have, or 0.
    int signAtAll(Points points) const;
    CornerSamples atCorners(const Simplex& simplex) const;
    /// The same as sideAt, for each of many points.
    std::vector<Side> sidesAt(Points points) const;

private:
    double tolerance_;
};

/// A typed or drawn level set.
class FormulaLevelSet : public LevelSet {
public:
    /// Throws if it is undefined in the box, beyond isolated points. Errors name `key`.
    FormulaLevelSet(Expression phi, const Box& box, int dimension, std::string key);

    /// Throws where the formula is undefined.
    Sample at(const Point& point) const override;
    Enclosure over(const Box& box) const override;
    std::optional<HessianBounds> hessianOver(const Box& box) const override;
    Matrix jetsAt(Points points) const override { return withGradient_(points); }
    Matrix valuesAt(Points points) const override { return value_(points); }
    void refuseJump(const Point& point) const override;
    /// Throws if the formula is zero all round the middle of a simplex.
    void refuseZeroIn(const Simplex& simplex) const;

    /// The anchors of some points (see Graph): each point itself if it lies this deep in the side, and otherwise a
    /// nearby point that does, within so many Newton `steps`. The result is empty if no point has to move.
    std::vector<Point> anchorsIn(Side side, Points points, double depth, int steps = 12) const;

    bool isFlat() const override { return isFlat_; }
    bool isPiecewise() const override { return isPiecewise_; }
    const std::string& key() const { return key_; }

private:
    void searchForUndefined(const Box& box) const;
    Sample fromNeighbours(const Point& point) const;

    Program value_;
    Program withGradient_;
    std::optional<Program> withHessian_; ///< only for a typed level set in 3D
    int dimension_;
    bool isPiecewise_;
    bool isFlat_;
    std::string key_;
};

/// Returns the second derivatives of a formula, if they are the same everywhere.
std::optional<Eigen::Matrix3d> constantHessianOf(Expression formula);

} // namespace ifelab
