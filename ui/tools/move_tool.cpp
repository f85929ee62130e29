#include "ui/tools/move_tool.h"

#include "core/drawing/path.h"
#include "core/editing/interface_edits.h"
#include "core/problem/motion.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"

#include "core/editing/region_edits.h"
#include <Eigen/Geometry>

namespace ifelab {
namespace {

constexpr int pointsPerSpan = 16;
/// More would hide the picture, so then only the chosen curve and the one under the pointer show theirs.
constexpr std::size_t mostHandlesShown = 150;

Box boundsOf(const Curve& curve) {
    Box box = Box::around(Path(curve).polyline(pointsPerSpan));
    for (const std::array<double, 2>& point : curve.points)
        box.include(toPoint(point));
    return box;
}

} // namespace

MoveTool::MoveTool(Workspace& workspace) : Tool(workspace) {
    connect(&workspace.document(), &Document::opened, this, [this] { choose({}); });
    connect(&workspace.document(), &Document::sceneChanged, this,
            [this, last = curvePlaces(workspace.scene())]() mutable {
                if (std::exchange(last, curvePlaces(this->workspace().scene())) !=
                    last) // the chosen number may now be another curve's
                    choose({});
            });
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
        const Path path(curves()[c]);
        const std::vector<Point> line = path.polyline(pointsPerSpan);
        for (int k = 0; k + 1 < countOf(line); ++k)
            consider(distanceToSegment(*pointer.world, line[k], line[k + 1]),
                     {Part::Line, c, path.startOf(k / pointsPerSpan)});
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

void MoveTool::choose(const Grip& grip) {
    grip_ = grip;
    emit choiceChanged();
}

bool MoveTool::press(const Pointer& pointer) {
    choose(gripAt(pointer));
    if (!hasChoice())
        return false;
    if (const Side side = curvePlaces(workspace().scene())[grip_.curve].side; isRegion(side))
        emit workspace().regionChosen(side - 2);
    original_ = curves()[grip_.curve];
    start_ = *pointer.world;
    gesture_ = workspace().document().newGesture();
    return true;
}

void MoveTool::drag(const Pointer& pointer) {
    if (!hasChoice() || original_.points.empty())
        return;
    if (grip_.part == Part::Turner || grip_.part == Part::Corner)
        turnOrScaleTo(pointer);
    else
        shiftTo(pointer);
}

void MoveTool::release(const Pointer& /*pointer*/) {
    dropAim();
}

Curve MoveTool::shifted(Curve curve, const Point& step) const {
    for (int k = 0; k < countOf(curve.points); ++k)
        if (!hasHandle() || k == grip_.index)
            curve.points[k] = toHandle(toPoint(curve.points[k]) + step);
    return curve;
}

/// A whole curve snaps by its handle nearest to the press.
void MoveTool::shiftTo(const Pointer& pointer) {
    const auto distance = [&](const std::array<double, 2>& point) { return (toPoint(point) - start_).norm(); };
    const auto lead =
        hasHandle() ? grip_.index : std::ranges::min_element(original_.points, {}, distance) - original_.points.begin();
    const Point from = toPoint(original_.points[lead]);
    const Point to = aimAt(from + *pointer.world - start_, pointer);
    Curve moved = hasHandle() ? original_ : tidied(shifted(original_, to - from), pointer.projection, snaps(pointer));
    moved.points[lead] = toHandle(to);
    setCurve(hasHandle() ? tr("Move a point") : tr("Move a curve"), moved);
}

void MoveTool::turnOrScaleTo(const Pointer& pointer) {
    const Point centre = boundsOf(original_).centre();
    const Point from = start_ - centre;
    const Point to = *pointer.world - centre;
    const Point factors = pointer.modifiers.testFlag(Qt::ShiftModifier)
                              ? Point(to.x() / from.x(), to.y() / from.y(), 1)
                              : Point(Point::Constant(to.dot(from) / from.squaredNorm()));
    Eigen::Matrix3d motion = factors.cwiseMax(0.05).asDiagonal();
    if (grip_.part == Part::Turner)
        motion = Eigen::AngleAxisd(std::atan2(from.cross(to).z(), from.dot(to)), Point::UnitZ());
    Curve moved = original_;
    for (std::array<double, 2>& point : moved.points)
        point = toHandle(centre + motion * (toPoint(point) - centre), pointer.projection);
    setCurve(grip_.part == Part::Turner ? tr("Turn a curve") : tr("Scale a curve"), moved);
}

std::optional<bool> MoveTool::isSharp() const {
    if (!hasChoice())
        return std::nullopt;
    const Curve& curve = curves()[grip_.curve];
    return hasHandle() ? isCorner(curve, grip_.index) : curve.corners.size() == curve.points.size();
}

void MoveTool::setSharp(bool sharp) {
    workspace().document().commitTyping();
    if (!hasChoice())
        return;
    Curve curve = curves()[grip_.curve];
    for (int k = 0; k < countOf(curve.points); ++k)
        if (!hasHandle() || k == grip_.index)
            curve = withCorner(std::move(curve), k, sharp);
    gesture_ = workspace().document().newGesture();
    setCurve(sharp ? tr("Make sharp") : tr("Make smooth"), curve);
    gesture_ = workspace().document().newGesture();
}

void MoveTool::giveOwnRegion(bool isVoid) {
    workspace().document().commitTyping();
    if (hasChoice())
        emit workspace().regionChosen(workspace().document().giveOwnRegion(grip_.curve, isVoid) - 2);
}

/// The scene holds a moving curve where it starts.
void MoveTool::setCurve(const QString& label, const Curve& curve) {
    const Curve atStart = movedTo({{}, {curve}}, -workspace().time()).curves[0];
    workspace().document().edit(
        label, [&](Scene& scene) { curveOf(scene, grip_.curve) = atStart; }, gesture_);
}

bool MoveTool::doubleClick(const Pointer& pointer) {
    if (!press(pointer) || (grip_.part != Part::Handle && grip_.part != Part::Line))
        return false;
    if (grip_.part == Part::Handle) {
        remove();
        return true;
    }
    Point place = placed(*pointer.world, pointer);
    if (isStraight(original_, grip_.index) && !snaps(pointer)) { // the side stays as it is
        const Point from = toPoint(original_.points[grip_.index]);
        const Point along =
            (toPoint(original_.points[(grip_.index + 1) % original_.points.size()]) - from).normalized();
        place = from + along.dot(place - from) * along;
    }
    original_ = withPointAfter(original_, grip_.index, toHandle(place));
    choose({Part::Handle, grip_.curve, grip_.index + 1});
    setCurve(tr("Insert a point"), original_);
    return true;
}

void MoveTool::remove() {
    const Curve curve = curves()[grip_.curve];
    gesture_ = workspace().document().newGesture();
    if (hasHandle() && countOf(curve.points) > (curve.closed ? 3 : 2)) {
        setCurve(tr("Delete a point"), withoutPoint(curve, grip_.index));
    } else {
        workspace().document().transform(tr("Delete a curve"), [curve = grip_.curve](const Scene& scene) {
            return curve < countOf(curvePlaces(scene)) ? withoutCurve(scene, curve) : scene;
        });
    }
    cancel();
}

Qt::CursorShape MoveTool::hover(const Pointer& pointer) {
    constexpr std::array cursors{Qt::ArrowCursor,    Qt::PointingHandCursor, Qt::SizeAllCursor,
                                 Qt::OpenHandCursor, Qt::SizeFDiagCursor,    Qt::PointingHandCursor};
    const Grip grip = gripAt(pointer);
    if (std::exchange(hovered_, grip.curve) != grip.curve)
        emit marksChanged();
    return cursors.at(static_cast<std::size_t>(grip.part));
}

bool MoveTool::key(int key, const Projection& projection) {
    if (!hasChoice())
        return false;
    if (key == Qt::Key_Delete || key == Qt::Key_Backspace) {
        remove();
    } else if (key == Qt::Key_Escape) {
        cancel();
    } else if (key >= Qt::Key_Left && key <= Qt::Key_Down) {
        const std::shared_ptr<const Mesh> lines = isSnapping() ? mesh() : nullptr;
        const Point stride = lines ? lines->grid().spacing() : Point(Point::Constant(2 * projection.worldPerPixel()));
        const Point direction =
            std::array{Point(-1, 0, 0), Point(0, 1, 0), Point(1, 0, 0), Point(0, -1, 0)}.at(key - Qt::Key_Left);
        Curve moved = curves()[grip_.curve];
        const Curve all = tidied(shifted(moved, stride.cwiseProduct(direction)), projection, isSnapping());
        for (int k = 0; k < countOf(moved.points); ++k)
            if (!hasHandle() || k == grip_.index) // the others may have been snapped, and must not be rounded
                moved.points[k] = all.points[k];
        setCurve(tr("Nudge"), moved);
    } else {
        return false;
    }
    return true;
}

void MoveTool::cancel() {
    choose({});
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
    std::size_t handles = 0;
    for (const Curve& curve : curves())
        handles += curve.points.size();
    for (int c = 0; c < countOf(curves()); ++c)
        if (handles <= mostHandlesShown || c == grip_.curve || c == hovered_)
            paintHandles(painter, projection, curves()[c], hasHandle() && c == grip_.curve ? grip_.index : -1);
}

} // namespace ifelab
