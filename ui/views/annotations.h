#pragma once

// What Qt paints over a picture: axes, colour bars, captions and the marks of the inspector.

#include "core/analysis/inspection.h"
#include "core/lesson/lesson.h"
#include "ui/style/colour_scale.h"
#include "ui/views/projection.h"

#include <QPainter>

#include <set>

namespace ifelab {

/// A line of the given width, thickened when presenting.
QPen penOf(const QColor& colour, double width = 1, Qt::PenStyle style = Qt::SolidLine);

/// Two points for each segment.
void paintSegments(QPainter& painter, const Projection& projection, const std::vector<Point>& segments,
                   const QPen& pen);
void paintHandle(QPainter& painter, const QPointF& at, bool chosen = false, bool square = false);
/// Text beside a point, on the side that `alignment` leaves free.
void paintText(QPainter& painter, const QPointF& at, Qt::Alignment alignment, const QString& text);
/// One line about `middle`, moved or set smaller if it would leave the area.
void paintFitted(QPainter& painter, const QRectF& area, const QString& text, double middle);
/// A message on a plate, in the middle of an area.
void paintNotice(QPainter& painter, const QRectF& area, const QString& text);

/// Frames the visible part of a plane box with ticks and coordinates, and blanks all outside the projection's area.
/// Returns that frame.
QRectF paintRulers(QPainter& painter, const Projection& projection, const Box& world, const QSizeF& size,
                   bool numbersUpright);

/// Labels three edges of a box seen in space. The third axis shows `heights` if given, and otherwise z.
void paintSpatialAxes(QPainter& painter, const Projection& projection, const Box& stage,
                      const std::optional<ColourScale>& heights);
/// The edges of the three far faces of such a box.
std::vector<Point> farEdges(const Projection& projection, const Box& stage);

/// The colour bar's numbers end to the left of `right`.
void paintColourBar(QPainter& painter, const QRectF& bar, const ColourScale& scale, double right);
/// Text that stays legible over a picture.
void paintOnPlate(QPainter& painter, const QPointF& centre, const QString& text, const QColor& colour);

/// Numbers the nodes from 1, beside them and away from their middle, as far as there is room. `own` stands out.
void paintNodeNumbers(QPainter& painter, const QPolygonF& nodes, int own);

/// The inspected cell, and the chosen parts of its construction.
void paintInspection(QPainter& painter, const Projection& projection, const Inspection& inspection,
                     const std::set<OverlayChoice>& overlays, int function);

} // namespace ifelab
