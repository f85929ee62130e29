#pragma once

#include "ui/views/canvas.h"
#include "ui/views/shape_picture.h"

namespace ifelab {

/// A rotatable view of one shape function.
class ShapeView : public Canvas {
    Q_OBJECT
public:
    ShapeView();

    /// If the picture is null, the view shows the remark instead.
    void present(std::shared_ptr<const ShapePicture> picture, const QString& remark = {});
    const std::shared_ptr<const ShapePicture>& picture() const { return picture_; }

protected:
    Projection projectionFor(const QSizeF& size) const override;
    void paintOverlay(QPainter& painter, const Projection& projection, const QSizeF& size, bool live) const override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    enum Layers { Pieces, Outline, Rims, Levels, Ghost, LayerCount };

    bool isSurface() const { return !picture_ || picture_->kind == ShapePicture::Kind::Surface; }
    Point onStage(const Point& point, double value) const;
    void showLayers();
    void showGhost();
    void paintHeights(QPainter& painter, const Projection& projection) const;

    std::shared_ptr<const ShapePicture> picture_;
    QString remark_;
    Box world_{-Point::Ones(), Point::Ones()};
    ColourScale scale_;
    Camera start_; ///< before the user turns it
};

} // namespace ifelab
