#pragma once

#include "core/lesson/view.h"
#include "core/pictures/shapes.h"

#include <QString>

namespace ifelab {

/// One shape function as the inspector shows it.
struct ShapePicture {
    /// In 3D: the pieces pulled apart, a plane section, or level surfaces.
    enum class Kind { Surface, Pieces, Section, Isosurfaces };

    Kind kind = Kind::Surface;
    ShapeSheet sheet;
    int column = 0;
    Segments outline;            ///< of the cell, or of the function's support
    std::vector<Point> shifts{}; ///< how far each piece is moved, if they are pulled apart
    std::vector<Point> nodes;
    int function = 0;
    ShapeSheet ghost{}; ///< the polynomials that the functions extend
    Segments fictitious{};
    Camera camera; ///< from which the cut is best seen
    std::shared_ptr<const Inspection> inspection{};
};

struct ShapeRequest {
    std::shared_ptr<const Inspection> inspection;
    InspectorMode mode;
    int function;
    ShapePicture::Kind solidKind;
    Slice slice;

    Inspection::Show show() const {
        return mode <= InspectorMode::Difference ? static_cast<Inspection::Show>(mode) : Inspection::Show::Function;
    }
};

/// Makes the picture, and appends any remarks on it to `caption`.
std::shared_ptr<const ShapePicture> pictureFor(const ShapeRequest& request, QString& caption);

} // namespace ifelab
