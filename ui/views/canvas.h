#pragma once

#include "ui/views/layer.h"
#include "ui/views/projection.h"

#include <QTimer>
#include <QVTKOpenGLNativeWidget.h>

#include <deque>

namespace ifelab {

/// A VTK view with a camera that the mouse turns, moves and zooms. Text, axes and handles are painted over it by Qt,
/// where they are sharp, have every letter, and can change without a new frame.
class Canvas : public QVTKOpenGLNativeWidget {
    Q_OBJECT
public:
    /// The picture alone at any size, with text and lines scaled to suit.
    QImage snapshot(const QSize& pixels);
    Projection projection() const { return projectionFor(size()); }
    const Camera& camera() const { return camera_; }
    void setCamera(const Camera& camera);
    /// Whether a frame is still to be drawn.
    bool isBusy() const { return frameTimer_.isActive(); }

signals:
    /// Sent when the user moves the camera, but not by setCamera.
    void cameraMoved();

protected:
    explicit Canvas(int layers);
    ~Canvas() override;

    Layer& layer(int index) { return layers_[index]; }
    const std::deque<Layer>& layers() const { return layers_; }
    /// Asks for a new frame, or for the overlay alone.
    void redraw();
    void repaintOverlay() { overlay_->update(); }
    void moveCamera(const Camera& camera);

    virtual Projection projectionFor(const QSizeF& size) const = 0;
    /// Called before each frame, to update the layers that depend on the camera.
    virtual void prepareFrame() {}
    /// `live` is false for a snapshot, which has no handles.
    virtual void paintOverlay(QPainter& painter, const Projection& projection, const QSizeF& size, bool live) const = 0;

    bool event(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    class Overlay;
    void renderFrame();
    void aim(const QSizeF& size, double pixelRatio);
    void zoomAt(const QPointF& pixel, double factor);
    void drag(const QPointF& pixels, bool turn);

    vtkRenderer* renderer_;
    std::deque<Layer> layers_;
    QWidget* overlay_;
    Camera camera_;
    QPointF lastPointer_;
    QTimer frameTimer_;
};

} // namespace ifelab
