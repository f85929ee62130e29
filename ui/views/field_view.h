#pragma once

#include "ui/document/workspace.h"
#include "ui/views/canvas.h"
#include "ui/views/tool.h"

namespace ifelab {

/// The main view of one result: the mesh or a field, flat, as a surface, or on a slice and the interface in 3D.
class FieldView : public Canvas {
    Q_OBJECT
public:
    FieldView(Workspace& workspace, LiveSolve& source);

    /// Draws the source's result on this scale.
    void present(const std::optional<ColourScale>& scale);
    const std::optional<ColourScale>& scale() const { return scale_; }
    void setTool(Tool* tool);

    /// The point of the domain under a pixel.
    std::optional<Point> pick(const QPointF& pixel) const;
    /// Where the knob that drags the slice is, in 3D.
    std::optional<QPointF> sliceKnob() const;

    using Canvas::repaintOverlay;

signals:
    void hovered(const QString& readout);

protected:
    Projection projectionFor(const QSizeF& size) const override;
    void paintOverlay(QPainter& painter, const Projection& projection, const QSizeF& size, bool live) const override;
    void prepareFrame() override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    enum Layers {
        Domain,
        InterfaceSurface,
        CutCells,
        Frame,
        Edges,
        CutCellEdges,
        Contours,
        FluxLines,
        Seams,
        LayerCount
    };
    /// A surface rises this many stage units above and below the middle.
    static constexpr double relief = 0.55;

    enum class Drag { None, Camera, Tool, Slice };

    bool isSolid() const { return result_ && result_->model.mesh().dimension() == 3; }
    bool isRaised() const { return !isSolid() && scale_ && workspace_.display().surface; }
    /// Of two views, the first has the numbers of the upright axis and the second the colour bar.
    bool isFirstOfTwo() const { return workspace_.comparison() && &source_ == &workspace_.primary(); }
    bool isSecond() const { return &source_ == &workspace_.secondary(); }
    Box world() const;
    Box stageBox() const;
    Drawing drawingOf(const Sheet& sheet) const;
    Drawing linesOf(const std::vector<Point>& segments) const;
    void showLayers();

    void paintFlatMarks(QPainter& painter, const Projection& projection) const;
    void paintHeader(QPainter& painter, const QRectF& frame, const QSizeF& size) const;
    QString notice() const;

    Pointer pointerOf(const QMouseEvent* event) const;
    void followPointer(const Pointer& pointer);
    void readOut(const std::optional<Point>& point);
    void stopReadingOut();
    std::optional<int> wallUnder(const QPointF& pixel) const;
    void offerKindsOfWall(int wall, const QPoint& pixel);
    bool toolApplies() const;
    std::array<Point, 2> sliceRail() const;

    Workspace& workspace_;
    LiveSolve& source_;
    std::shared_ptr<const Result> result_;
    std::optional<ColourScale> scale_;
    std::optional<ColourScale>
        sharedScale_; ///< the scale of both views, which is kept even if this one has no field to show
    Tool* tool_ = nullptr;
    Drag drag_ = Drag::None;
    std::optional<QPointF> hoveredPixel_;
    QPoint pressedAt_;
    bool moved_ = false;
    /// Runs for a moment after the result falls behind the scene. The picture is faded only after that, or it would
    /// flicker.
    QTimer grace_;
    bool behind_ = false;
};

} // namespace ifelab
