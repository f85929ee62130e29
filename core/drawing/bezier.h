#pragma once

// The pieces of drawn curves, with their nearest points and their intersections.

#include "core/base/box_tree.h"
#include "core/drawing/plane_box.h"

namespace ifelab {

/// A straight line or a cubic Bézier curve, for t from 0 to 1. Dividing a line does not round its ends or its
/// direction. A curve is called flat if it keeps within 15 degrees of its chord, at a fairly even speed.
class Bezier {
public:
    Bezier(const PlanePoint& from, const PlanePoint& to);
    /// The result is a straight line if the control points lie on one.
    explicit Bezier(const std::array<PlanePoint, 4>& controls);

    bool straight() const { return bulge_ == 0; }
    const PlanePoint& from() const { return controls_[0]; }
    const PlanePoint& to() const { return controls_[3]; }
    double chord() const { return (to() - from()).norm(); }
    /// The unit vector along the chord.
    const PlanePoint& along() const { return along_; }
    /// A bound on the distance of the curve from its chord.
    double bulge() const { return bulge_; }
    PlaneBox bounds() const;

    PlanePoint at(double t) const;
    PlanePoint velocity(double t) const;
    PlanePoint acceleration(double t) const;
    PlanePoint tangent(double t) const { return straight() ? along_ : velocity(t).normalized(); }
    /// The unit normal that points to the right.
    PlanePoint normal(double t) const;
    /// The curvature is positive where the curve turns left.
    double curvature(double t) const;
    /// Three vectors whose hull holds the velocities between two parameters.
    std::array<PlanePoint, 3> velocitiesOver(double first, double last) const;

    Bezier part(double first, double last) const;
    Bezier reversed() const;
    /// Divides the curve into flat parts, and appends them.
    void addFlatParts(std::vector<Bezier>& parts, int depth = 0) const;

    /// The parameter of the nearest point. The curve must be flat.
    double nearest(const PlanePoint& point) const;
    /// Whether the curve crosses the ray that runs from a point to the right an odd number of times. An end that lies
    /// on the ray counts as below it.
    bool crossesRay(const PlanePoint& point, int depth = 0) const;

private:
    std::array<PlanePoint, 4> controls_;
    PlanePoint along_;
    double bulge_ = 0;
};

BoxTree<PlaneBox> treeOf(const std::vector<Bezier>& pieces);

/// The pairs of parameters at which two flat curves cross or touch. Where they overlap, only the ends are returned.
std::vector<std::array<double, 2>> intersectionsOf(const Bezier& a, const Bezier& b, double tolerance);

} // namespace ifelab
