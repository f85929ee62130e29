#pragma once

#include "core/drawing/boundary.h"
#include "core/drawing/drawn_region.h"
#include "core/formula/plane_function.h"

namespace ifelab {

/// The signed distance from the boundary of a drawn region. It is zero exactly on the curves, however sharp or close
/// they are, and needs no fit. Its bounds shrink with the box.
///
/// The distance has creases where two parts of the boundary are equally near. The bounds hold across creases, but are
/// marked as rough only at a corner, since only there does a crease reach the interface.
class DrawnDistance final : public PlaneFunction {
public:
    DrawnDistance(DrawnRegion region, Box rectangle);

    void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const override;
    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const override;
    bool hasCreases() const override { return true; }
    std::shared_ptr<const PlaneFunction> smoothZero() const override;
    std::vector<std::shared_ptr<const PlaneFunction>> branchesIn(const Interval& x, const Interval& y) const override;

    const DrawnRegion& region() const { return region_; }

private:
    /// The nearest point of the boundary.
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
    std::vector<BoundaryEdge> edges_;
    std::vector<BoundaryCorner> corners_;
    BoxTree<PlaneBox> tree_;
};

} // namespace ifelab
