#include "ui/views/tool.h"

#include "core/geometry/path.h"
#include "core/solution/edits.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

namespace ifelab {

std::array<double, 2> toHandle(const Point& point, const Projection& projection) {
    const double perUnit = std::pow(10, std::ceil(1.5 - std::log10(projection.worldPerPixel())));
    return {std::round(point.x() * perUnit) / perUnit, std::round(point.y() * perUnit) / perUnit};
}

void Tool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    if (pictureIsBehind)
        for (const Curve& curve : curves())
            paintCurve(painter, projection, curve);
}

void Tool::paintCurve(QPainter& painter, const Projection& projection, const Curve& curve) {
    painter.setPen(penOf(colours().accent, 2));
    painter.drawPolyline(projection(Path(curve).polyline(16)));
}

void Tool::addCurve(const QString& label, Curve curve, const Projection& projection) {
    for (std::array<double, 2>& point : curve.points)
        point = toHandle(toPoint(point), projection);
    workspace_.document().transform(label, [&](const Scene& scene) { return withCurve(scene, curve); });
}

} // namespace ifelab
