#include "ui/tools/drawing_tools.h"

#include "core/geometry/path.h"
#include "core/solution/edits.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

namespace ifelab {
namespace {

/// Anything smaller, in pixels, was a slip of the hand.
constexpr double smallestShape = 6;

} // namespace

bool StrokeTool::press(const Pointer& pointer) {
    stroke_ = {*pointer.world};
    return true;
}

void StrokeTool::drag(const Pointer& pointer) {
    if (!stroke_.empty())
        stroke_.push_back(*pointer.world);
    emit marksChanged();
}

void StrokeTool::release(const Pointer& pointer) {
    std::vector<Point> stroke = std::exchange(stroke_, {});
    const double pixel = pointer.projection.worldPerPixel();
    const double size = stroke.empty() ? 0 : Box::around(stroke).longestSide();
    if (size < 2 * smallestShape * pixel)
        return;
    // A hand often runs past the start. The loop ends where its last part comes nearest to it.
    const auto tail = stroke.end() - std::max(countOf(stroke) / 4, 1);
    const auto nearest = std::min_element(tail, stroke.end(), [&](const Point& a, const Point& b) {
        return (a - stroke[0]).norm() < (b - stroke[0]).norm();
    });
    const bool closed = (*nearest - stroke[0]).norm() < 0.35 * size;
    if (closed)
        stroke.erase(nearest, stroke.end());
    addCurve(tr("Draw a curve"), fitStroke(stroke, closed, std::max(2.5 * pixel, 0.012 * size)), pointer.projection);
}

bool StrokeTool::key(int key, const Projection& /*projection*/) {
    if (key == Qt::Key_Escape)
        cancel();
    return key == Qt::Key_Escape;
}

void StrokeTool::cancel() {
    stroke_.clear();
    emit marksChanged();
}

void StrokeTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    painter.setPen(penOf(colours().accent, 2));
    painter.drawPolyline(projection(stroke_));
}

bool PointsTool::wouldClose(const Pointer& pointer) const {
    return placed_.points.size() >= 3 && pointer.isNear(pointer.projection(toPoint(placed_.points.front())));
}

bool PointsTool::press(const Pointer& pointer) {
    if (wouldClose(pointer))
        finish(true, pointer.projection);
    else if (placed_.points.empty() || !pointer.isNear(pointer.projection(toPoint(placed_.points.back()))))
        placed_.points.push_back(toHandle(*pointer.world, pointer.projection));
    preview_ = placed_;
    return true;
}

bool PointsTool::doubleClick(const Pointer& pointer) {
    finish(false, pointer.projection);
    return true;
}

Qt::CursorShape PointsTool::hover(const Pointer& pointer) {
    if (placed_.points.empty())
        return Qt::CrossCursor;
    preview_ = {placed_.points, wouldClose(pointer)};
    if (!preview_.closed)
        preview_.points.push_back(toHandle(*pointer.world, pointer.projection));
    emit marksChanged();
    return preview_.closed ? Qt::PointingHandCursor : Qt::CrossCursor;
}

bool PointsTool::key(int key, const Projection& projection) {
    if (key == Qt::Key_Return || key == Qt::Key_Enter)
        finish(false, projection);
    else if (key == Qt::Key_Escape)
        cancel();
    else if (key == Qt::Key_Backspace && !placed_.points.empty())
        placed_.points.pop_back();
    else
        return false;
    preview_ = placed_;
    emit marksChanged();
    return true;
}

void PointsTool::finish(bool closed, const Projection& projection) {
    if (placed_.points.size() < 2)
        return;
    const Curve curve{placed_.points, closed};
    cancel();
    addCurve(tr("Place a curve"), curve, projection);
    emit finished();
}

void PointsTool::cancel() {
    placed_.points.clear();
    preview_ = placed_;
    emit marksChanged();
}

void PointsTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    paintCurve(painter, projection, preview_);
    for (const std::array<double, 2>& point : placed_.points)
        paintHandle(painter, projection(toPoint(point)));
}

bool OvalTool::press(const Pointer& pointer) {
    start_ = *pointer.world;
    return true;
}

void OvalTool::drag(const Pointer& pointer) {
    const Point reach = *pointer.world - start_;
    const Point radii = circular_ ? Point(Point::Constant(reach.norm())) : Point(reach.cwiseAbs() / 2);
    oval_.reset();
    if (std::min(radii.x(), radii.y()) > smallestShape / 2 * pointer.projection.worldPerPixel())
        oval_ = ellipseCurve(circular_ ? start_ : Point(start_ + reach / 2), radii.x(), radii.y());
    emit marksChanged();
}

void OvalTool::release(const Pointer& pointer) {
    if (const std::optional<Curve> oval = std::exchange(oval_, std::nullopt)) {
        addCurve(circular_ ? tr("Draw a circle") : tr("Draw an ellipse"), *oval, pointer.projection);
        emit finished();
    }
}

void OvalTool::cancel() {
    oval_.reset();
}

void OvalTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    if (oval_)
        paintCurve(painter, projection, *oval_);
}

} // namespace ifelab
