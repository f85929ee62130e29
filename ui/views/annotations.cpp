#include "ui/views/annotations.h"

#include "ui/style/numbers.h"
#include "ui/style/theme.h"

#include <QPainterPath>

namespace ifelab {

QPen penOf(const QColor& colour, double width, Qt::PenStyle style) {
    return {colour, width * lineScale(), style, Qt::RoundCap, Qt::RoundJoin};
}

void paintSegments(QPainter& painter, const Projection& projection, const std::vector<Point>& segments,
                   const QPen& pen) {
    const QRectF visible = projection.area().adjusted(-60, -60, 60, 60);
    QPainterPath path; // one path, so that a translucent pen does not darken the couplings
    for (std::size_t k = 0; k + 1 < segments.size(); k += 2) {
        const QPointF from = projection(segments[k]);
        const QPointF to = projection(segments[k + 1]);
        if (!QRectF(from, to).normalized().adjusted(-1, -1, 1, 1).intersects(visible))
            continue;
        if (path.isEmpty() || from != path.currentPosition())
            path.moveTo(from);
        path.lineTo(to);
    }
    QPen stroke = pen;
    if (path.elementCount() > 100) // the caps of many short segments overlap, and spoil the antialiasing
        stroke.setCapStyle(Qt::FlatCap);
    painter.strokePath(path, stroke);
}

void paintHandle(QPainter& painter, const QPointF& at, bool chosen, bool square) {
    const double radius = 2.5 + 2 * lineScale();
    painter.setPen(QPen(colours().accent, 1.6));
    painter.setBrush(chosen ? colours().accent : QColor(Qt::white));
    if (square)
        painter.drawRect(QRectF(at - QPointF(radius, radius), at + QPointF(radius, radius)));
    else
        painter.drawEllipse(at, radius, radius);
}

void paintText(QPainter& painter, const QPointF& at, Qt::Alignment alignment, const QString& text) {
    painter.drawText(QRectF(at, QSizeF(0, 0)), static_cast<int>(alignment) | Qt::TextDontClip, text);
}

void paintFitted(QPainter& painter, const QRectF& area, const QString& text, double middle) {
    const double width = QFontMetricsF(painter.font(), painter.device()).horizontalAdvance(text) + 6;
    const double scale = std::min(1.0, area.width() / width);
    painter.save();
    painter.translate(std::max(area.left() + scale * width / 2, std::min(middle, area.right() - scale * width / 2)),
                      area.center().y());
    painter.scale(scale, scale);
    paintText(painter, {}, Qt::AlignCenter, text);
    painter.restore();
}

void paintNotice(QPainter& painter, const QRectF& area, const QString& text) {
    const int flags = Qt::AlignCenter | Qt::TextWordWrap;
    const QRectF words = painter.boundingRect(area.adjusted(20, 0, -20, 0), flags, text);
    painter.setPen(colours().rule);
    painter.setBrush(withAlpha(colours().paper, 0.92));
    painter.drawRoundedRect(words.adjusted(-10, -6, 10, 6), 5, 5);
    painter.setPen(colours().ink);
    painter.drawText(words.adjusted(-1, 0, 1, 0), flags, text);
}

QRectF paintRulers(QPainter& painter, const Projection& projection, const Box& world, const QSizeF& size,
                   bool numbersUpright) {
    QPainterPath margins;
    margins.addRect(QRectF({-1, -1}, size + QSizeF(2, 2)));
    margins.addRect(projection.area().adjusted(-1, -1, 1, 1));
    painter.fillPath(margins, colours().paper);
    const QRectF frame = QRectF(projection(world.min), projection(world.max)).normalized() & projection.area();
    painter.setPen(colours().faint);
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(frame);
    const Point low = projection.worldAt(frame.bottomLeft());
    const Point high = projection.worldAt(frame.topRight());
    const double line = painter.fontMetrics().height();
    for (const Tick& tick : ticksFor(low.x(), high.x(), static_cast<int>(frame.width() / (5 * line)))) {
        const QPointF at(projection(Point(tick.value, 0, 0)).x(), frame.bottom());
        painter.drawLine(at, at + QPointF(0, 4));
        paintFitted(painter, {0, at.y() + 5, size.width(), line}, tick.label, at.x());
    }
    for (const Tick& tick : ticksFor(low.y(), high.y(), static_cast<int>(frame.height() / (5 * line)))) {
        const QPointF at(frame.left(), projection(Point(0, tick.value, 0)).y());
        painter.drawLine(at, at - QPointF(4, 0));
        if (numbersUpright)
            paintText(painter, at - QPointF(7, 0), Qt::AlignRight | Qt::AlignVCenter, tick.label);
    }
    painter.setPen(colours().ink);
    paintText(painter, {frame.center().x(), frame.bottom() + 3 + line}, Qt::AlignHCenter | Qt::AlignTop, "x");
    if (numbersUpright)
        paintText(painter, {frame.left() - 2.9 * line, frame.center().y()}, Qt::AlignRight | Qt::AlignVCenter, "y");
    return frame;
}

std::vector<Point> farEdges(const Projection& projection, const Box& stage) {
    std::vector<Point> segments;
    for (int axis = 0; axis < 3; ++axis) {
        for (const int corner : {0, 1, 2}) { // the fourth edge along each axis is the nearest
            Point from = stage.min;
            for (const int k : {1, 2}) {
                const int other = (axis + k) % 3;
                from[other] =
                    (corner == k) == (projection.towardsViewer()[other] > 0) ? stage.max[other] : stage.min[other];
            }
            Point to = from;
            to[axis] = stage.max[axis];
            segments.insert(segments.end(), {from, to});
        }
    }
    return segments;
}

void paintSpatialAxes(QPainter& painter, const Projection& projection, const Box& stage,
                      const std::optional<ColourScale>& heights) {
    const std::vector<Point> edges = farEdges(projection, stage);
    const double line = painter.fontMetrics().height();
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto outwardness = [&](std::size_t k) { // the lowest edge along x and y, and the leftmost upright one
            const QPointF middle = projection.ofStage((edges[k] + edges[k + 1]) / 2);
            return axis == 2 ? -middle.x() : middle.y();
        };
        const std::size_t chosen = std::max({6 * axis, 6 * axis + 2, 6 * axis + 4}, [&](std::size_t a, std::size_t b) {
            return outwardness(a) < outwardness(b);
        });
        const QLineF edge(projection.ofStage(edges[chosen]), projection.ofStage(edges[chosen + 1]));
        if (edge.length() < 3 * line)
            continue;
        QPointF away = QPointF(edge.dy(), -edge.dx()) / edge.length();
        if (QPointF::dotProduct(away, edge.center() - projection.ofStage(stage.centre())) < 0)
            away = -away;
        const auto along = static_cast<Eigen::Index>(axis);
        const bool isHeight = axis == 2 && heights;
        const ColourScale range =
            isHeight ? *heights
                     : ColourScale{{}, projection.toWorld(stage.min)[along], projection.toWorld(stage.max)[along]};
        painter.setPen(colours().faint);
        for (const Tick& tick :
             ticksFor(range.min, range.max, static_cast<int>(edge.length() / (3 * line)), range.logarithmic)) {
            const double fraction = range.fraction(tick.value);
            const QPointF at = edge.pointAt(fraction);
            painter.drawLine(at, at + 4 * away);
            if (axis == 2 && fraction > 0.04)
                paintText(painter, at + 7 * away, Qt::AlignRight | Qt::AlignVCenter, tick.label);
            else if (axis < 2)
                paintText(painter, at + line * QPointF(1.5 * away.x(), away.y()), Qt::AlignCenter, tick.label);
        }
        painter.setPen(colours().ink);
        if (!isHeight)
            paintText(painter, edge.center() + line * QPointF(3.4 * away.x(), 2.3 * away.y()), Qt::AlignCenter,
                      QString("xyz").at(static_cast<int>(axis)));
    }
}

void paintColourBar(QPainter& painter, const QRectF& bar, const ColourScale& scale, double right) {
    QLinearGradient gradient(bar.bottomLeft(), bar.topLeft());
    for (int k = 0; k <= 10; ++k)
        gradient.setColorAt(k / 10.0, scale.colourAt(k / 10.0));
    painter.setPen(colours().faint);
    painter.setBrush(gradient);
    painter.drawRect(bar);
    painter.setPen(colours().ink);
    for (const Tick& tick :
         ticksFor(scale.min, scale.max, static_cast<int>(bar.height() / (3 * painter.fontMetrics().height())),
                  scale.logarithmic)) {
        const QPointF at(bar.right(), bar.bottom() - scale.fraction(tick.value) * bar.height());
        painter.drawLine(at, at + QPointF(3, 0));
        paintFitted(painter, QRectF(at + QPointF(3, 0), QPointF(right, at.y())), tick.label, at.x());
    }
}

void paintOnPlate(QPainter& painter, const QPointF& centre, const QString& text, const QColor& colour) {
    QRectF plate(0, 0, painter.fontMetrics().horizontalAdvance(text) + 4, 0.85 * painter.fontMetrics().height());
    plate.moveCenter(centre);
    if (const QRectF all = painter.window(); all.contains(plate.topLeft()) || all.contains(plate.bottomRight()))
        plate.moveLeft(std::max(all.left(), std::min(plate.left(), all.right() - plate.width())));
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(colours().paper, 0.75));
    painter.drawRoundedRect(plate, 3, 3);
    painter.setPen(colour);
    paintText(painter, plate.center(), Qt::AlignCenter, text);
}

} // namespace ifelab
