// How FieldView answers the mouse and the keys.

#include "core/editing/edits.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"
#include "ui/views/field_view.h"
#include "ui/views/quantities.h"
#include "ui/views/wall_marks.h"

#include <QMenu>
#include <QMouseEvent>

namespace ifelab {

void FieldView::setTool(Tool* tool) {
    tool_ = tool;
    drag_ = Drag::None;
    repaintOverlay();
}

std::optional<Point> FieldView::pick(const QPointF& pixel) const {
    const Projection view = projection();
    if (!result_ || view.isFlat())
        return result_ ? std::optional(view.worldAt(pixel)) : std::nullopt;
    std::optional<Point> nearest;
    for (const int index : {Domain, InterfaceSurface, CutCells})
        if (const std::optional<Point> hit = layers()[index].hit(view.stageAt(pixel), view.towardsViewer());
            hit && (!nearest || (*hit - *nearest).dot(view.towardsViewer()) > 0))
            nearest = hit;
    if (!nearest)
        return std::nullopt;
    // A hair behind what was hit lies the cell that it belongs to.
    const Point point = view.toWorld(*nearest - 1e-5 * view.towardsViewer());
    return world().nearestTo(point);
}

/// The edge of the box along which the slice's knob runs: the rightmost of those across the slice.
std::array<Point, 2> FieldView::sliceRail() const {
    const int axis = workspace_.display().slice.axis;
    const Projection view = projection();
    Point start = world().min;
    for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
        Point moved = start;
        moved[other] = world().max[other];
        if (const QPointF step = view(moved) - view(start); step.x() - 0.01 * step.y() > 0)
            start = moved;
    }
    Point end = start;
    end[axis] = world().max[axis];
    return {start, end};
}

std::optional<QPointF> FieldView::sliceKnob() const {
    if (!isSolid() || !workspace_.display().showSlice)
        return std::nullopt;
    const auto [start, end] = sliceRail();
    return projection()(start + workspace_.display().slice.fraction * (end - start));
}

bool FieldView::toolApplies() const {
    return tool_ != nullptr && result_ &&
           (!tool_->editsCurves() || (projection().isFlat() && workspace_.scene().domain.dimension == 2));
}

Pointer FieldView::pointerOf(const QMouseEvent* event) const {
    return {event->pos(), pick(event->pos()), event->modifiers(), projection()};
}

void FieldView::mousePressEvent(QMouseEvent* event) {
    Canvas::mousePressEvent(event);
    if (drag_ == Drag::Tool)
        return;
    pressedAt_ = event->pos();
    moved_ = false;
    const std::optional<QPointF> knob = sliceKnob();
    drag_ = Drag::Camera;
    if (event->button() == Qt::LeftButton && knob && QLineF(*knob, event->pos()).length() < Pointer::reach)
        drag_ = Drag::Slice;
    else if (event->button() == Qt::LeftButton && toolApplies() && tool_->press(pointerOf(event)))
        drag_ = Drag::Tool;
    repaintOverlay();
}

void FieldView::readOut(const std::optional<Point>& point) {
    emit hovered(point ? readout(*result_, workspace_.display().quantity, *point) : QString());
}

void FieldView::stopReadingOut() {
    hoveredPixel_.reset();
    readOut({});
}

void FieldView::followPointer(const Pointer& pointer) {
    hoveredPixel_ = pointer.pixel;
    readOut(pointer.world);
    if (drag_ == Drag::None)
        QWidget::setCursor(wallUnder(pointer.pixel) ? Qt::PointingHandCursor
                           : toolApplies()          ? tool_->hover(pointer)
                                                    : Qt::ArrowCursor);
    else if (moved_ && toolApplies())
        tool_->drag(pointer);
}

void FieldView::mouseMoveEvent(QMouseEvent* event) {
    moved_ = moved_ || (drag_ != Drag::None && (event->pos() - pressedAt_).manhattanLength() > 3);
    if (drag_ == Drag::None || drag_ == Drag::Tool)
        return followPointer(pointerOf(event));
    stopReadingOut();
    if (drag_ == Drag::Camera) {
        if (moved_)
            Canvas::mouseMoveEvent(event);
    } else {
        const auto [start, end] = sliceRail();
        const QPointF rail = projection()(end) - projection()(start);
        const double fraction = QPointF::dotProduct(event->pos() - projection()(start), rail) /
                                std::max(QPointF::dotProduct(rail, rail), 1.0);
        workspace_.setDisplay(&Display::slice, {workspace_.display().slice.axis, std::clamp(fraction, 0.0, 1.0)});
    }
}

std::optional<int> FieldView::wallUnder(const QPointF& pixel) const {
    if (!result_ || result_->model.scene.domain.dimension != workspace_.scene().domain.dimension)
        return std::nullopt;
    return wallAt(pixel, projection(), *result_, isRaised() ? -relief : 0);
}

void FieldView::offerKindsOfWall(int wall, const QPoint& pixel) {
    auto* menu = new QMenu(this);
    menu->setObjectName("wall menu");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(tr("The %1 wall").arg(wallNames.at(wall)))->setEnabled(false);
    for (const WallKind kind : {WallKind::Dirichlet, WallKind::Neumann, WallKind::Robin}) {
        QAction* action = addToggle(menu, wallKindInWords(kind), qt("make " + wallKindNames[static_cast<int>(kind)]),
                                    [this, wall, kind](bool) {
                                        workspace_.document().setWallKind(wall, kind);
                                        emit workspace_.wallChosen(wall);
                                    });
        action->setChecked(workspace_.scene().walls.at(wall).settledKind() == kind);
    }
    menu->popup(mapToGlobal(pixel));
}

void FieldView::mouseReleaseEvent(QMouseEvent* event) {
    if (drag_ == Drag::Tool && event->button() != Qt::LeftButton)
        return;
    const Drag ended = std::exchange(drag_, Drag::None);
    if (ended == Drag::Tool)
        tool_->release(pointerOf(event));
    const bool clicked = !moved_ && event->button() == Qt::LeftButton &&
                         (ended == Drag::Camera || (ended == Drag::Tool && tool_->clickInspects()));
    if (const std::optional<int> wall = clicked ? wallUnder(event->pos()) : std::nullopt)
        offerKindsOfWall(*wall, event->pos());
    else if (const std::optional<Point> point = clicked ? pick(event->pos()) : std::nullopt;
             point && world().contains(*point))
        workspace_.inspectAt(*point);
    repaintOverlay();
}

void FieldView::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !toolApplies() || !tool_->doubleClick(pointerOf(event)))
        mousePressEvent(event);
}

void FieldView::keyPressEvent(QKeyEvent* event) {
    if (!toolApplies() || !tool_->key(event->key(), projection()))
        Canvas::keyPressEvent(event);
}

void FieldView::leaveEvent(QEvent* /*event*/) {
    stopReadingOut();
}

} // namespace ifelab
