#pragma once

// Chooses the scale and the camera for pictures of shape functions, and paints their thumbnails.

#include "core/pictures/shapes.h"
#include "ui/style/colour_scale.h"
#include "ui/views/projection.h"

#include <QImage>

class QPainter;

namespace ifelab {

/// A function's surface rises this many stage units above and below the middle.
inline constexpr double shapeRelief = 0.7;

/// The scale of heights and colours. It includes zero, so that the floor is at zero, and does not magnify rounding
/// errors.
ColourScale scaleOfShapes(const Eigen::Ref<const Matrix>& values, int dimension);

/// A camera that looks nearly along the interface, with minus on the left, so that a kink shows in profile.
Camera cameraFor(const Inspection& inspection);
/// The camera, zoomed and moved so that these points of the stage just fill the area.
Camera fittedCamera(Camera camera, const Box& world, const std::vector<Point>& stage, const QRectF& area);

/// A numbered picture of each function of a cell, all from one angle, at which none is seen edge-on. Large ones
/// share their scale too. They are painted without OpenGL, and so on any thread.
std::vector<QImage> shapeThumbnails(const Inspection& inspection, Inspection::Show show, int pixels, const QColor& ink);

/// The triangles of a sheet from back to front, at these points of the stage, each in the colour that `shade` gives.
void paintTriangles(QPainter& painter, const Projection& view, const std::vector<Id>& simplices,
                    const std::vector<Point>& points, const std::function<QColor(Id triangle)>& shade);

} // namespace ifelab
