#pragma once

#include "core/drawing/drawn_region.h"
#include "core/formula/plane_function.h"

namespace ifelab {

/// The signed distance from the boundary of a drawn region. It is zero exactly on the curves, however sharp or close
/// they are, and needs no fit. Its bounds shrink with the box.
///
/// It has creases where two parts of the boundary are equally near. Its bounds hold across them, but call it rough only
/// at a corner, since only there does a crease reach the interface.
class DrawnDistance final : public PlaneFunction {
public:
    /// A piece of the boundary. Each end lies at a corner, or else joins another piece smoothly.
    struct Edge {
        Bezier shape;
        std::array<Id, 2> corners{none, none};
        Id next = none;
    };
    struct Corner {
        PlanePoint at;
        /// The unit tangents with which edges arrive. It is the nearest point only for what lies beyond them all.
        std::vector<PlanePoint> arrivals;
        /// Of the gradient there.
        std::array<Interval, 2> slopes;
    };

    DrawnDistance(DrawnRegion region, Box rectangle);

    void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const override;
    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const override;
    bool hasCreases() const override { return true; }
    std::shared_ptr<const PlaneFunction> smoothZero() const override;

    const std::vector<Edge>& edges() const { return edges_; }
    const std::vector<Corner>& corners() const { return corners_; }

private:
    struct Foot {
        Id edge = none;
        double t = 0;
        double distance = infinity;
    };

    void joinEnd(Id edge, int end);
    Foot footOf(const PlanePoint& point) const;
    Jet jetAt(const PlanePoint& point, const Foot& foot, int count) const;

    DrawnRegion region_;
    Box rectangle_;
    std::vector<Edge> edges_;
    std::vector<Corner> corners_;
    BoxTree tree_;
};

} // namespace ifelab
