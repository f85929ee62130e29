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
/// A message on a plate, in the middle of an area.
void paintNotice(QPainter& painter, const QRectF& area, const QString& text);

/// Frames the visible part of a plane box with ticks and coordinates, and blanks all outside the projection's area.
/// Returns that frame.
QRectF paintRulers(QPainter& painter, const Projection& projection, const Box& world, const QSizeF& size);

/// Labels three edges of a box seen in space. The third axis shows `heights` if given, and otherwise z.
void paintSpatialAxes(QPainter& painter, const Projection& projection, const Box& stage,
                      const std::optional<ColourScale>& heights);
/// The edges of the three far faces of such a box.
std::vector<Point> farEdges(const Projection& projection, const Box& stage);

void paintColourBar(QPainter& painter, const QRectF& bar, const ColourScale& scale);

/// The inspected cell, and the chosen parts of its construction.
void paintInspection(QPainter& painter, const Projection& projection, const Inspection& inspection,
                     const std::set<OverlayChoice>& overlays, int function);

} // namespace ifelab
