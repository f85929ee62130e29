#pragma once

#include "core/lesson/view.h"

#include <QPolygonF>
#include <QRectF>

namespace ifelab {

/// A parallel projection, which VTK and the painted overlays both follow.
///
/// Stage units centre the world's box on the origin and give it a longest side of 2, so that single precision serves
/// for a box of any size and position.
class Projection {
public:
    Projection() = default;
    /// Fits the box `world` into `area`. A 2D box gets room for a surface that rises `height` stage units above and
    /// below it. A flat view looks down the z axis.
    Projection(const Box& world, double height, const Camera& camera, bool flat, const QRectF& area);

    Point toStage(const Point& world) const { return (world - centre_) / unit_; }
    Point toWorld(const Point& stage) const { return centre_ + unit_ * stage; }
    QPointF ofStage(const Point& stage) const;
    QPointF operator()(const Point& world) const { return ofStage(toStage(world)); }
    QPolygonF operator()(const std::vector<Point>& world) const;
    /// The point under a pixel, in the plane through the camera's target.
    Point stageAt(const QPointF& pixel) const;
    Point worldAt(const QPointF& pixel) const { return toWorld(stageAt(pixel)); }

    double pixelsPerStageUnit() const { return scale_; }
    double worldPerPixel() const { return unit_ / scale_; }
    const Point& up() const { return up_; }
    const Point& towardsViewer() const { return towardsViewer_; }
    const QRectF& area() const { return area_; }
    bool isFlat() const { return flat_; }

private:
    Point centre_ = Point::Zero();
    double unit_ = 1;
    Point target_ = Point::Zero();
    Point right_ = Point::UnitX();
    Point up_ = Point::UnitY();
    Point towardsViewer_ = Point::UnitZ();
    double scale_ = 1;
    QRectF area_;
    bool flat_ = true;
};

} // namespace ifelab
