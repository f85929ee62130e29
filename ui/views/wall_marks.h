#pragma once

// The walls of the box in a picture.

#include "core/pictures/result.h"
#include "ui/views/projection.h"

#include <QPainter>

namespace ifelab {

/// Paints each wall in the style of its kind, with its outflow beside it. A 2D box lies at this height, in stage units.
void paintWalls(QPainter& painter, const Projection& projection, const Result& result, double height);

/// The wall that a pixel points at: by its label if that shows, or in a flat view by its edge of the frame.
std::optional<int> wallAt(const QPointF& pixel, const Projection& projection, const Result& result, double height);

} // namespace ifelab
