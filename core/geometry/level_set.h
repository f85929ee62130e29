#pragma once

#include "core/formula/program.h"
#include "core/mesh/simplex.h"

#include <optional>
#include <string>

namespace ifelab {

/// A level set's value and gradient at a point.
struct Sample {
    double value = 0;
    Point gradient = Point::Zero();
    /// Zero within the tolerance of the interface. This is the one rule for zeros, in cells and faces alike. It
    /// compares a distance, |value| / |gradient|, so it does not depend on the level set's scale.
    int sign = 0;
};

/// Bounds on a level set and its gradient over a box.
struct Enclosure {
    Interval value;
    std::array<Interval, 3> gradient;

    /// Of the function with this value at the box's centre, and this gradient.
    static Enclosure ofAffine(double middle, const Point& gradient, const Box& box);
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
    /// Nothing unless it is known to be smooth there, up to the rim.
    virtual std::optional<HessianBounds> hessianOver(const Box& /*box*/) const { return std::nullopt; }
    /// A row for each point, with the value and the gradient. They need not be finite.
    virtual Matrix jetsAt(Points points) const;
    /// Just the first column of those.
    virtual Matrix valuesAt(Points points) const { return jetsAt(points).leftCols(1); }
    /// Refuses a level set that jumps across zero at this point.
    virtual void refuseJump(const Point& /*point*/) const {}

    /// Points this near the interface are on it.
    double tolerance() const { return tolerance_; }
    Side sideAt(const Point& point) const { return sideOfSign(at(point).sign); }
    /// With the sign that goes with them.
    Sample sample(double value, const Point& gradient) const {
        const double steepness = gradient.cwiseAbs().maxCoeff();
        const bool onInterface = value == 0 || (std::isfinite(steepness) && std::abs(value) <= tolerance_ * steepness);
        return {value, gradient, onInterface ? 0 : value < 0 ? -1 : 1};
    }
    /// The sign that all the points have, or 0.
    int signAtAll(Points points) const;
    /// The same as sideAt for each.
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

    /// For each, the point itself if it lies this deep in a side, and otherwise the nearest that does. Empty if all do.
    std::vector<Point> anchorsIn(Side side, Points points, double depth) const;

    bool isPiecewise() const { return value_.isPiecewise(); }
    const std::string& key() const { return key_; }

private:
    void searchForUndefined(const Box& box) const;
    std::vector<Id> maybeShallow(Side side, Points points, double depth) const;
    std::optional<HessianBounds> encloseHessian(const Box& box) const;
    Sample evaluate(const Point& point) const;
    Sample fromNeighbours(const Point& point) const;

    Program value_;
    Program withGradient_;
    std::optional<Program> withHessian_; ///< of a typed one in 3D
    int dimension_;
    std::string key_;
    std::uint64_t identity_; ///< an address might be used again
};

/// The flat stand-in for the interface in one simplex. In 2D it is the chord through the true crossings of the edges
/// whose ends differ in sign. In 3D those crossings are not coplanar, so it is the zero plane of the linear
/// interpolant.
class FlatLevelSet : public LevelSet {
public:
    /// A finite `slack`, above 1, moves the chord's end on an edge that the interface grazes; see chordOdds.
    FlatLevelSet(const LevelSet& curved, const Simplex& simplex, int spaceDimension, double slack = infinity);

    Sample at(const Point& point) const override { return sample(height_ + gradient_.dot(point - origin_), gradient_); }
    Enclosure over(const Box& box) const override;
    std::optional<HessianBounds> hessianOver(const Box& /*box*/) const override { return HessianBounds(); }

    /// Where it meets the edges and vertices of the simplex.
    const std::vector<Point>& crossings() const { return crossings_; }

private:
    Point origin_;
    double height_ = 0;
    Point gradient_ = Point::Zero();
    std::vector<Point> crossings_;
};

} // namespace ifelab
