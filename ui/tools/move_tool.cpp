#include "ui/tools/move_tool.h"

#include "core/geometry/path.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include <Eigen/Geometry>

namespace ifelab {
namespace {

constexpr int pointsPerSpan = 16;

Box boundsOf(const Curve& curve) {
    Box box = Box::around(Path(curve).polyline(pointsPerSpan));
    for (const std::array<double, 2>& point : curve.points)
        box.include(toPoint(point));
    return box;
}

} // namespace

MoveTool::MoveTool(Workspace& workspace) : Tool(workspace) {
    connect(&workspace.document(), &Document::opened, this, [this] { grip_ = {}; });
}

std::vector<QPointF> MoveTool::frameKnobs(const Projection& projection) const {
    if (!hasChoice() || grip_.part == Part::Handle || curves()[grip_.curve].points.empty())
        return {};
    const Box box = boundsOf(curves()[grip_.curve]);
    const QRectF frame = QRectF(projection(box.min), projection(box.max)).normalized().adjusted(-12, -12, 12, 12);
    return {frame.topLeft(),
            frame.topRight(),
            frame.bottomRight(),
            frame.bottomLeft(),
            {frame.center().x(), std::max(frame.top() - 20, 10.0)}};
}

MoveTool::Grip MoveTool::gripAt(const Pointer& pointer) const {
    const std::vector<QPointF> knobs = frameKnobs(pointer.projection);
    for (std::size_t k = 0; k < knobs.size(); ++k)
        if (pointer.isNear(knobs[k]))
            return {k < 4 ? Part::Corner : Part::Turner, grip_.curve};
    Grip found;
    double nearest = Pointer::reach * pointer.projection.worldPerPixel();
    const auto consider = [&](double distance, const Grip& grip) {
        if (distance < nearest) {
            nearest = distance;
            found = grip;
        }
    };
    for (int c = 0; c < countOf(curves()); ++c)
        for (int k = 0; k < countOf(curves()[c].points); ++k)
            consider((toPoint(curves()[c].points[k]) - *pointer.world).norm(), {Part::Handle, c, k});
    for (int c = 0; c < countOf(curves()) && found.part != Part::Handle; ++c) {
        const std::vector<Point> line = Path(curves()[c]).polyline(pointsPerSpan);
        for (int k = 0; k + 1 < countOf(line); ++k)
            consider(distanceToSegment(*pointer.world, line[k], line[k + 1]), {Part::Line, c, k / pointsPerSpan});
    }
    double smallest = infinity; // of nested curves, the innermost
    for (int c = 0; c < countOf(curves()) && (found.part == Part::Nothing || found.part == Part::Inside); ++c) {
        const Curve& curve = curves()[c];
        if (curve.closed && pointer.projection(Path(curve).polyline(4)).containsPoint(pointer.pixel, Qt::OddEvenFill) &&
            boundsOf(curve).longestSide() < smallest) {
            smallest = boundsOf(curve).longestSide();
            found = {Part::Inside, c};
        }
    }
    return found;
}

bool MoveTool::press(const Pointer& pointer) {
    grip_ = gripAt(pointer);
    if (!hasChoice())
        return false;
    original_ = curves()[grip_.curve];
    start_ = *pointer.world;
    gesture_ = Document::newGesture();
    return true;
}

void MoveTool::drag(const Pointer& pointer) {
    if (!hasChoice())
        return;
    const Point centre = boundsOf(original_).centre();
    const Point from = start_ - centre;
    const Point to = *pointer.world - centre;
    Eigen::Affine3d motion(Eigen::Translation3d(to - from));
    QString label = grip_.part == Part::Handle ? tr("Move a point") : tr("Move a curve");
    if (grip_.part == Part::Turner) {
        motion = Eigen::AngleAxisd(std::atan2(from.cross(to).z(), from.dot(to)), Point::UnitZ());
        label = tr("Turn a curve");
    } else if (grip_.part == Part::Corner) {
        const Point factors = pointer.modifiers.testFlag(Qt::ShiftModifier)
                                  ? Point(to.x() / from.x(), to.y() / from.y(), 1)
                                  : Point(Point::Constant(to.dot(from) / from.squaredNorm()));
        motion = Eigen::Scaling(factors.cwiseMax(0.05));
        label = tr("Scale a curve");
    }
    Curve moved = original_;
    for (int k = 0; k < countOf(moved.points); ++k)
        if (grip_.part != Part::Handle || k == grip_.index)
            moved.points[k] = toHandle(centre + motion * Point(toPoint(moved.points[k]) - centre), pointer.projection);
    setCurve(label, moved);
}

void MoveTool::setCurve(const QString& label, const Curve& curve) {
    workspace().document().edit(
        label, [&](Scene& scene) { scene.interface.curves[grip_.curve] = curve; }, gesture_);
}

bool MoveTool::doubleClick(const Pointer& pointer) {
    if (!press(pointer) || (grip_.part != Part::Handle && grip_.part != Part::Line))
        return false;
    if (grip_.part == Part::Handle) {
        remove();
        return true;
    }
    grip_ = {Part::Handle, grip_.curve, std::min(grip_.index + 1, countOf(original_.points))};
    original_.points.insert(original_.points.begin() + grip_.index, toHandle(*pointer.world, pointer.projection));
    setCurve(tr("Insert a point"), original_);
    return true;
}

/// The last curve gives way to a level set without a zero, so that the scene stays sound.
void MoveTool::remove() {
    Curve curve = curves()[grip_.curve];
    gesture_ = Document::newGesture();
    if (hasHandle() && countOf(curve.points) > (curve.closed ? 3 : 2)) {
        curve.points.erase(curve.points.begin() + grip_.index);
        setCurve(tr("Delete a point"), curve);
    } else {
        workspace().document().edit(tr("Delete a curve"), [&](Scene& scene) {
            scene.interface.curves.erase(scene.interface.curves.begin() + grip_.curve);
            scene.interface.levelSet = scene.interface.curves.empty() ? "1" : "";
        });
    }
    cancel();
}

Qt::CursorShape MoveTool::hover(const Pointer& pointer) {
    constexpr std::array cursors{Qt::ArrowCursor,    Qt::PointingHandCursor, Qt::SizeAllCursor,
                                 Qt::OpenHandCursor, Qt::SizeFDiagCursor,    Qt::PointingHandCursor};
    return cursors.at(static_cast<std::size_t>(gripAt(pointer).part));
}

bool MoveTool::key(int key, const Projection& projection) {
    if (!hasChoice())
        return false;
    if (key == Qt::Key_Delete || key == Qt::Key_Backspace) {
        remove();
    } else if (key == Qt::Key_Escape) {
        cancel();
    } else if (key >= Qt::Key_Left && key <= Qt::Key_Down) {
        const Point step =
            2 * projection.worldPerPixel() *
            std::array{Point(-1, 0, 0), Point(0, 1, 0), Point(1, 0, 0), Point(0, -1, 0)}.at(key - Qt::Key_Left);
        Curve moved = curves()[grip_.curve];
        for (int k = 0; k < countOf(moved.points); ++k)
            if (!hasHandle() || k == grip_.index)
                moved.points[k] = toHandle(toPoint(moved.points[k]) + step, projection);
        setCurve(tr("Nudge"), moved);
    } else {
        return false;
    }
    return true;
}

void MoveTool::cancel() {
    grip_ = {};
    emit marksChanged();
}

void MoveTool::paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const {
    Tool::paint(painter, projection, pictureIsBehind);
    if (const std::vector<QPointF> knobs = frameKnobs(projection); !knobs.empty()) {
        painter.setPen(QPen(colours().accent, 1, Qt::DashLine));
        painter.setBrush(Qt::NoBrush);
        painter.drawPolygon(knobs.data(), 4);
        painter.drawLine(knobs[4], (knobs[0] + knobs[1]) / 2);
        for (std::size_t k = 0; k < knobs.size(); ++k)
            paintHandle(painter, knobs[k], k == 4, k < 4);
    }
    for (int c = 0; c < countOf(curves()); ++c)
        for (int k = 0; k < countOf(curves()[c].points); ++k)
            paintHandle(painter, projection(toPoint(curves()[c].points[k])),
                        hasHandle() && c == grip_.curve && k == grip_.index);
}

} // namespace ifelab
