#include "ui/tools/drawing_tools.h"

#include "core/drawing/stroke.h"
#include "core/editing/interface_edits.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

namespace ifelab {
namespace {

/// Anything smaller, in pixels, was a slip of the hand.
constexpr double smallestShape = 6;

} // namespace

bool StrokeTool::press(const Pointer& pointer) {
    stroke_ = {*pointer.world};
    dropAim();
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
    Curve curve = fitSketch(std::move(stroke), pixel);
    for (int k = 0; k < countOf(curve.points); ++k) {
        const Point point = toPoint(curve.points[k]);
        const bool isEnd = !curve.closed && (k == 0 || k + 1 == countOf(curve.points));
        curve.points[k] =
            isEnd || isCorner(curve, k) ? toHandle(placed(point, pointer)) : toHandle(point, pointer.projection);
    }
    addCurve(tr("Draw a curve"), curve);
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
    return placed_.points.size() >= 3 && (pointer.isNear(pointer.projection(toPoint(placed_.points.front()))) ||
                                          toHandle(placed(*pointer.world, pointer)) == placed_.points.front());
}

Curve PointsTool::extended(const Pointer& pointer) {
    Curve curve = placed_;
    curve.points.push_back(toHandle(aimAt(*pointer.world, pointer)));
    return withCorner(curve, countOf(placed_.points), polygon_ != pointer.modifiers.testFlag(Qt::ShiftModifier));
}

bool PointsTool::press(const Pointer& pointer) {
    const Point place = placed(*pointer.world, pointer);
    if (wouldClose(pointer))
        finish(true);
    else if (placed_.points.empty() || (toHandle(place) != placed_.points.back() &&
                                        !pointer.isNear(pointer.projection(toPoint(placed_.points.back())))))
        placed_ = extended(pointer);
    preview_ = placed_;
    return true;
}

bool PointsTool::doubleClick(const Pointer& /*pointer*/) {
    finish(polygon_);
    return true;
}

Qt::CursorShape PointsTool::hover(const Pointer& pointer) {
    if (placed_.points.empty())
        return Tool::hover(pointer);
    preview_ = wouldClose(pointer) ? Curve{placed_.points, true, placed_.corners} : extended(pointer);
    emit marksChanged();
    return preview_.closed ? Qt::PointingHandCursor : Qt::CrossCursor;
}

bool PointsTool::key(int key, const Projection& /*projection*/) {
    if (key == Qt::Key_Return || key == Qt::Key_Enter)
        finish(polygon_);
    else if (key == Qt::Key_Escape)
        cancel();
    else if (key == Qt::Key_Backspace && !placed_.points.empty())
        placed_ = withoutPoint(placed_, countOf(placed_.points) - 1);
    else
        return false;
    preview_ = placed_;
    emit marksChanged();
    return true;
}

void PointsTool::finish(bool closed) {
    if (placed_.points.size() < 2)
        return;
    const Curve curve{placed_.points, closed && placed_.points.size() > 2, placed_.corners};
    cancel();
    addCurve(polygon_ ? tr("Draw a polygon") : tr("Place a curve"), curve);
    emit finished();
}

void PointsTool::cancel() {
    preview_ = placed_ = {{}, false};
    emit marksChanged();
}

void PointsTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    paintCurve(painter, projection, preview_);
    paintHandles(painter, projection, placed_);
}

bool FigureTool::press(const Pointer& pointer) {
    start_ = placed(*pointer.world, pointer);
    return true;
}

Curve FigureTool::figureTo(const Point& end) const {
    const Point reach = end - start_;
    if (kind_ == Kind::Rectangle)
        return rectangleCurve(start_, end);
    if (kind_ == Kind::Ellipse)
        return ellipseCurve(start_ + reach / 2, std::abs(reach.x()) / 2, std::abs(reach.y()) / 2);
    Curve circle = ellipseCurve(Point::Zero(), 1, 1); // turned so that its first point is the end
    for (std::array<double, 2>& point : circle.points)
        point = toHandle(start_ + point[0] * reach + point[1] * Point(-reach.y(), reach.x(), 0));
    return circle;
}

void FigureTool::drag(const Pointer& pointer) {
    Point end = aimAt(*pointer.world, pointer);
    const Point reach = end - start_;
    if (kind_ != Kind::Circle && pointer.modifiers.testFlag(Qt::ShiftModifier))
        end = start_ + reach.cwiseAbs().maxCoeff() * reach.cwiseSign();
    const double width = kind_ == Kind::Circle ? 2 * reach.norm() : (end - start_).head<2>().cwiseAbs().minCoeff();
    figure_.reset();
    if (width > smallestShape * pointer.projection.worldPerPixel())
        figure_ = tidied(figureTo(end), pointer.projection, snaps(pointer));
    emit marksChanged();
}

void FigureTool::release(const Pointer& /*pointer*/) {
    if (const std::optional<Curve> figure = std::exchange(figure_, std::nullopt)) {
        const std::array labels{tr("Draw a circle"), tr("Draw an ellipse"), tr("Draw a rectangle")};
        addCurve(labels.at(static_cast<std::size_t>(kind_)), *figure);
        emit finished();
    }
}

void FigureTool::cancel() {
    figure_.reset();
}

void FigureTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    if (figure_)
        paintCurve(painter, projection, *figure_);
}

} // namespace ifelab
