#pragma once

#include "core/drawing/box_tree.h"

namespace ifelab {

/// A straight line or a cubic, for t from 0 to 1. The ends of a line, and its direction, are kept to the last bit.
class Bezier {
public:
    Bezier(const PlanePoint& from, const PlanePoint& to);
    /// A line, if they lie on one.
    explicit Bezier(const std::array<PlanePoint, 4>& controls);

    bool straight() const { return bulge_ == 0; }
    const PlanePoint& from() const { return controls_[0]; }
    const PlanePoint& to() const { return controls_[3]; }
    double chord() const { return (to() - from()).norm(); }
    /// The unit vector along the chord.
    const PlanePoint& along() const { return along_; }
    /// It keeps this near its chord.
    double bulge() const { return bulge_; }
    PlaneBox bounds() const;

    PlanePoint at(double t) const;
    PlanePoint velocity(double t) const;
    PlanePoint acceleration(double t) const;
    PlanePoint tangent(double t) const { return straight() ? along_ : velocity(t).normalized(); }
    /// It points to the right.
    PlanePoint normal(double t) const;
    /// Positive where it turns left.
    double curvature(double t) const;
    /// Three vectors whose hull holds the velocities between two parameters.
    std::array<PlanePoint, 3> velocitiesOver(double first, double last) const;

    Bezier part(double first, double last) const;
    Bezier reversed() const;
    /// Appends its parts that are flat: they keep within 15 degrees of their chords, at a fairly even speed.
    void addFlatParts(std::vector<Bezier>& parts, int depth = 0) const;

    /// The parameter of the nearest point of a flat one.
    double nearest(const PlanePoint& point) const;
    /// Whether it crosses the ray from a point to the right an odd number of times. An end on the ray counts as below.
    bool crossesRay(const PlanePoint& point, int depth = 0) const;

private:
    std::array<PlanePoint, 4> controls_;
    PlanePoint along_;
    double bulge_ = 0;
};

/// From the nearest point of a segment to a point.
inline PlanePoint offsetFromSegment(const PlanePoint& point, const PlanePoint& from, const PlanePoint& to) {
    const PlanePoint step = to - from;
    return point - from - std::clamp((point - from).dot(step) / (step.squaredNorm() + 1e-300), 0.0, 1.0) * step;
}

/// The parameters on each of two flat pieces where they cross or touch. Of a stretch that they share, just its ends.
std::vector<std::array<double, 2>> meetingsOf(const Bezier& a, const Bezier& b, double tolerance);

} // namespace ifelab
