#include "ui/views/canvas.h"

#include "ui/style/theme.h"

#include <QMouseEvent>
#include <QPainter>
#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkNew.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

namespace ifelab {

class Canvas::Overlay : public QWidget {
public:
    explicit Overlay(Canvas& canvas) : QWidget(&canvas), canvas_(canvas) {
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        canvas_.paintOverlay(painter, canvas_.projection(), size(), true);
    }

private:
    Canvas& canvas_;
};

Canvas::Canvas(int layers) : overlay_(new Overlay(*this)) {
    vtkNew<vtkRenderer> renderer;
    renderer_ = renderer;
    renderer_->GetActiveCamera()->ParallelProjectionOn();
    renderWindow()->AddRenderer(renderer_);
    renderWindow()->SetMultiSamples(0);
    for (int k = 0; k < layers; ++k)
        layers_.emplace_back(renderer_);
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_Hover, false);
    frameTimer_.setSingleShot(true);
    connect(&frameTimer_, &QTimer::timeout, this, &Canvas::renderFrame);
}

Canvas::~Canvas() = default;

void Canvas::redraw() {
    frameTimer_.start(0);
}

void Canvas::renderFrame() {
    frameTimer_.stop();
    prepareFrame();
    aim(size(), devicePixelRatioF());
    if (isValid() && isVisible())
        renderWindow()->Render();
    overlay_->update();
}

void Canvas::aim(const QSizeF& size, double pixelRatio) {
    constexpr double distance = 20;
    const Projection view = projectionFor(size);
    const Point focus = view.stageAt({size.width() / 2, size.height() / 2});
    const Point eye = focus + distance * view.towardsViewer();
    vtkCamera* camera = renderer_->GetActiveCamera();
    camera->SetFocalPoint(focus.data());
    camera->SetPosition(eye.data());
    camera->SetViewUp(view.up().data());
    camera->SetParallelScale(size.height() / 2 / view.pixelsPerStageUnit());
    camera->SetClippingRange(distance / 2, 3 * distance / 2);
    renderer_->SetBackground(colours().paper.redF(), colours().paper.greenF(), colours().paper.blueF());
    renderWindow()->SetMultiSamples(view.isFlat() ? 0 : 4); // a flat view's slanted lines are all in the overlay
    for (Layer& each : layers_)
        each.setPixelRatio(pixelRatio * lineScale());
}

QImage Canvas::snapshot(const QSize& pixels) {
    if (!isValid())
        return {};
    const double ratio = std::max(1.0, std::min(pixels.width() / 760.0, pixels.height() / 570.0));
    const QSizeF logical = QSizeF(pixels) / ratio;
    const std::array<int, 2> usual{renderWindow()->GetSize()[0], renderWindow()->GetSize()[1]};
    makeCurrent();
    renderWindow()->SetSize(pixels.width(), pixels.height());
    aim(logical, ratio);
    renderWindow()->Render();
    vtkNew<vtkUnsignedCharArray> rows;
    renderWindow()->GetPixelData(0, 0, pixels.width() - 1, pixels.height() - 1, 1, rows, 0);
    QImage image =
        QImage(rows->GetPointer(0), pixels.width(), pixels.height(), 3 * pixels.width(), QImage::Format_RGB888)
            .mirrored()
            .convertToFormat(QImage::Format_RGB32);
    renderWindow()->SetSize(usual[0], usual[1]);
    renderFrame();

    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    painter.scale(ratio, ratio);
    paintOverlay(painter, projectionFor(logical), logical, false);
    return image;
}

void Canvas::setCamera(const Camera& camera) {
    camera_ = camera;
    redraw();
}

void Canvas::moveCamera(const Camera& camera) {
    setCamera(camera);
    emit cameraMoved();
}

/// Input goes to our handlers, past VTK's interactor.
bool Canvas::event(QEvent* event) {
    if (event->type() == QEvent::Show)
        redraw();
    return QOpenGLWidget::event(event); // NOLINT(bugprone-parent-virtual-call)
}

void Canvas::resizeEvent(QResizeEvent* event) {
    overlay_->resize(size());
    aim(size(), devicePixelRatioF());
    QVTKOpenGLNativeWidget::resizeEvent(event);
    redraw();
}

void Canvas::mousePressEvent(QMouseEvent* event) {
    lastPointer_ = event->pos();
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons() != Qt::NoButton)
        drag(event->pos() - std::exchange(lastPointer_, event->pos()),
             event->buttons() == Qt::LeftButton && event->modifiers() == Qt::NoModifier);
}

void Canvas::drag(const QPointF& pixels, bool turn) {
    constexpr double degreesPerPixel = 0.5;
    const Projection view = projection();
    Camera moved = camera_;
    if (turn && !view.isFlat()) {
        moved.azimuth -= degreesPerPixel * pixels.x();
        moved.elevation = std::clamp(moved.elevation + degreesPerPixel * pixels.y(), -90.0, 90.0);
    } else {
        moved.target = (moved.target + view.stageAt({}) - view.stageAt(pixels)).cwiseMax(-3).cwiseMin(3);
    }
    moveCamera(moved);
}

void Canvas::zoomAt(const QPointF& pixel, double factor) {
    const Point before = projection().stageAt(pixel);
    camera_.zoom = std::clamp(camera_.zoom * factor, 0.25, 2000.0);
    camera_.target += before - projection().stageAt(pixel);
    moveCamera(camera_);
}

void Canvas::wheelEvent(QWheelEvent* event) {
    zoomAt(event->position(), std::pow(1.2, event->angleDelta().y() / 120.0));
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    constexpr double step = 20;
    const int key = event->key();
    if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus)
        zoomAt(projection().area().center(), key == Qt::Key_Minus ? 0.8 : 1.25);
    else if (key >= Qt::Key_Left && key <= Qt::Key_Down)
        drag(
            std::array{QPointF(step, 0), QPointF(0, step), QPointF(-step, 0), QPointF(0, -step)}.at(key - Qt::Key_Left),
            true);
    else
        event->ignore();
}

} // namespace ifelab
