#pragma once

// The flat approximation of the interface in one simplex, on which the classical linear immersed elements are built.

#include "core/geometry/level_set.h"

namespace ifelab {

/// In 2D the flat interface is the chord through the true crossings of the edges whose ends differ in sign. In 3D those
/// crossings are not coplanar, so it is the zero plane of the linear interpolant.
class FlatLevelSet : public LevelSet {
public:
    /// A finite `slack`, above 1, moves the chord's end on an edge that the interface grazes; see chordOdds.
    FlatLevelSet(const LevelSet& curved, const Simplex& simplex, int spaceDimension, double slack = infinity);
    /// The signed distance from the line through two points in the plane, positive on its right. It has no crossings.
    FlatLevelSet(const Point& from, const Point& to, double tolerance)
        : LevelSet(tolerance), origin_(from), gradient_(cross(to - from, Point::UnitZ()).normalized()) {}

    /// The linear function that has this value and gradient at a point. It has no crossings.
    FlatLevelSet(Point origin, const Sample& there, double tolerance)
        : LevelSet(tolerance), origin_(std::move(origin)), height_(there.value), gradient_(there.gradient) {}

    bool isFlat() const override { return true; }
    Sample at(const Point& point) const override { return sample(height_ + gradient_.dot(point - origin_), gradient_); }
    Enclosure over(const Box& box) const override;
    std::optional<HessianBounds> hessianOver(const Box& /*box*/) const override { return HessianBounds(); }

    /// The points where the plane meets the edges and vertices of the simplex.
    const std::vector<Point>& crossings() const { return crossings_; }

private:
    Point origin_;
    double height_ = 0;
    Point gradient_ = Point::Zero();
    std::vector<Point> crossings_;
};

} // namespace ifelab
