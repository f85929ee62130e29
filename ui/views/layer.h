#pragma once

#include "core/base/types.h"
#include "ui/style/colour_scale.h"

#include <memory>
#include <optional>

class vtkRenderer;

namespace ifelab {

/// Geometry for one VTK actor, in the stage units that Projection defines.
struct Drawing {
    std::vector<Eigen::Vector3f> points;
    /// Indices of points: two, three or four for each line, triangle or tetrahedron. If empty, the points are taken in
    /// order.
    std::span<const Id> corners;
    int cornersEach = 3;
    /// If not empty, each point's place on the colour scale, from 0 to 1.
    std::vector<float> fractions;
};

/// One actor of a renderer, with VTK kept out of the header.
class Layer {
public:
    explicit Layer(vtkRenderer* renderer);
    ~Layer();
    Layer(const Layer&) = delete;
    Layer& operator=(const Layer&) = delete;

    void hide();
    /// Colours are spread evenly over the fractions. Lit surfaces are shaded by their slope.
    void showSurface(const Drawing& drawing, const std::vector<QColor>& palette, bool lit);
    void showLines(const Drawing& drawing, const QColor& colour, double width);
    /// The lines on triangles, or the surfaces in tetrahedra, where the fractions take these values.
    void showContours(const Drawing& drawing, const std::vector<double>& levels, const std::vector<QColor>& palette,
                      double width);

    /// For pictures at a higher resolution than the screen's.
    void setPixelRatio(double ratio);
    /// The nearest point of this layer's triangles on a line of sight.
    std::optional<Point> hit(const Point& through, const Point& towardsViewer) const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

std::vector<QColor> paletteOf(const ColourScale& scale);

} // namespace ifelab
