#include "ui/views/playground_view.h"

#include "core/pictures/tessellation.h"
#include "ui/style/theme.h"
#include "ui/views/annotations.h"
#include "ui/views/tool.h"

#include <QMouseEvent>
#include <QPainterPath>

namespace ifelab {

PlaygroundView::PlaygroundView(Workspace& workspace) : workspace_(workspace) {
    setMouseTracking(true);
    setMinimumSize(200, 160);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    for (const auto signal : {&Workspace::playgroundChanged, &Workspace::inspectionChanged, &Workspace::focusChanged})
        connect(&workspace, signal, this, qOverload<>(&QWidget::update));
}

Projection PlaygroundView::projection() const {
    Box box = held_ >= 0 ? frame_ : Box::around(workspace_.playground()->outline());
    const bool showsPatch = workspace_.inspection() && !workspace_.inspection()->hasStandard();
    const Point margin = (showsPatch ? 2.2 : 0.42) * box.longestSide() * Point(1, 1, 0);
    box = {box.min - margin, box.max + margin};
    return {box, 0, {}, true, rect()};
}

std::array<QPointF, 6> PlaygroundView::handles() const {
    const Playground& playground = *workspace_.playground();
    const Projection view = projection();
    return {view(playground.corners[0]), view(playground.corners[1]), view(playground.corners[2]),
            view(playground.end(0)),     view(playground.end(1)),     view(playground.middle())};
}

/// A tiny cut crowds its handles into a corner. The ends then come first, since they are the way out.
int PlaygroundView::handleAt(const QPointF& pixel) const {
    const std::array<QPointF, 6> all = handles();
    int nearest = -1;
    double least = Pointer::reach + 3;
    for (const int k : {3, 4, 5, 0, 1, 2}) {
        if (const double distance = QLineF(all[k], pixel).length() + (k == 3 || k == 4 ? 0 : 3); distance < least) {
            least = distance;
            nearest = k;
        }
    }
    return nearest;
}

void PlaygroundView::mousePressEvent(QMouseEvent* event) {
    frame_ = Box::around(workspace_.playground()->outline());
    held_ = handleAt(event->pos());
    update();
}

void PlaygroundView::mouseMoveEvent(QMouseEvent* event) {
    if (!workspace_.playground())
        return;
    if (held_ < 0)
        return setCursor(handleAt(event->pos()) >= 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
    Playground changed = *workspace_.playground();
    const Point to = projection().worldAt(event->pos());
    if (held_ < 3)
        changed.moveCorner(held_, to);
    else if (held_ < 5)
        changed.moveEnd(held_ - 3, to);
    else
        changed.moveMiddle(to);
    workspace_.setPlayground(changed);
}

void PlaygroundView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    held_ = -1;
    update();
}

void PlaygroundView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.fillRect(rect(), colours().paper);
    if (!workspace_.playground())
        return;
    const Projection view = projection();
    const std::array<QPointF, 6> all = handles();
    if (const std::shared_ptr<const Inspection>& inspection = workspace_.inspection()) {
        Tessellation tiles;
        addCell(tiles, inspection->geometry(), inspection->cell(), {1, 12});
        Id triangle = 0;
        painter.setRenderHint(QPainter::Antialiasing, false); // which would show the triangles' seams
        for (const Tile& tile : tiles.tiles) {
            QPainterPath piece;
            for (; triangle < tile.endSimplex; ++triangle)
                piece.addPolygon(
                    view({tiles.points[tiles.simplices[3 * triangle]], tiles.points[tiles.simplices[3 * triangle + 1]],
                          tiles.points[tiles.simplices[3 * triangle + 2]]}));
            painter.fillPath(piece, colours().cutSide[tile.side]);
        }
        painter.setRenderHint(QPainter::Antialiasing);
        paintInspection(painter, view, *inspection, workspace_.focus().overlays, workspace_.focus().function);
        paintSegments(painter, view, tiles.interface, penOf(colours().ink, 2));
    } else {
        painter.setPen(penOf(colours().ink, 1.8));
        painter.drawPolygon(all.data(), 3);
        paintNotice(painter, QRectF(0, 0, width(), 0.25 * height()), workspace_.inspectionRemark());
    }
    for (int k = 0; k < countOf(all); ++k)
        paintHandle(painter, all[k], k == held_ || k == 3 || k == 4, k < 3);
}

} // namespace ifelab
