#include "ui/views/projection.h"

#include <QtMath>

namespace ifelab {

Projection::Projection(const Box& world, double height, const Camera& camera, bool flat, const QRectF& area)
    : centre_(world.centre()), unit_(world.longestSide() / 2), target_(camera.target), area_(area), flat_(flat) {
    Point half = world.extent() / (2 * unit_);
    half.z() += height;
    double across = half.x();
    double upright = half.y();
    if (flat) {
        target_.z() = 0;
    } else { // the same fit from every side, so that turning does not zoom
        const double azimuth = qDegreesToRadians(camera.azimuth);
        const double elevation = qDegreesToRadians(camera.elevation);
        const Point outwards(std::cos(azimuth), std::sin(azimuth), 0);
        right_ = {-outwards.y(), outwards.x(), 0};
        up_ = -std::sin(elevation) * outwards + std::cos(elevation) * Point::UnitZ();
        towardsViewer_ = std::cos(elevation) * outwards + std::sin(elevation) * Point::UnitZ();
        across = half.head<2>().norm();
        upright = 0.5 * across + 0.88 * half.z();
    }
    scale_ = camera.zoom * std::max(1.0, std::min(area.width() / across, area.height() / upright)) / 2;
}

QPointF Projection::ofStage(const Point& stage) const {
    return area_.center() + scale_ * QPointF((stage - target_).dot(right_), -(stage - target_).dot(up_));
}

QPolygonF Projection::operator()(const std::vector<Point>& world) const {
    QPolygonF polygon;
    polygon.reserve(countOf(world));
    for (const Point& point : world)
        polygon << (*this)(point);
    return polygon;
}

Point Projection::stageAt(const QPointF& pixel) const {
    const QPointF offset = (pixel - area_.center()) / scale_;
    return target_ + offset.x() * right_ - offset.y() * up_;
}

} // namespace ifelab
