#pragma once

#include "core/formula/program.h"
#include "core/mesh/simplex.h"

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

    /// Bounds the derivative along a vector.
    Interval slope(const Point& direction) const;
    bool smooth() const { return !value.rough && !value.maybeUndefined; }
};

/// What the cutting of cells needs of a level set. It must be continuous where it changes sign.
class LevelSet {
public:
    explicit LevelSet(double tolerance) : tolerance_(tolerance) {}
    virtual ~LevelSet() = default;

    virtual Sample at(const Point& point) const = 0;
    virtual Enclosure over(const Box& box) const = 0;
    /// Refuses a level set that jumps across zero at this point.
    virtual void refuseJump(const Point& /*point*/) const {}

    /// Points this near the interface are on it.
    double tolerance() const { return tolerance_; }
    Side sideAt(const Point& point) const { return sideOfSign(at(point).sign); }

protected:
    Sample sample(double value, const Point& gradient) const;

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
    void refuseJump(const Point& point) const override;

    /// The point itself if it lies this deep in a side, and otherwise the nearest that does.
    Point anchorIn(Side side, const Point& point, double depth) const;
    bool isPiecewise() const { return value_.isPiecewise(); }
    const std::string& key() const { return key_; }

private:
    void searchForUndefined(const Box& box) const;
    Sample evaluate(const Point& point) const;
    Sample fromNeighbours(const Point& point) const;

    Program value_;
    Program withGradient_;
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

    /// Where it meets the edges and vertices of the simplex.
    const std::vector<Point>& crossings() const { return crossings_; }

private:
    Point origin_;
    double height_ = 0;
    Point gradient_ = Point::Zero();
    std::vector<Point> crossings_;
};

/// (x, y) or (x, y, z), for messages.
std::string placeText(const Point& point, int dimension);

} // namespace ifelab
