#pragma once

#include "ui/document/workspace.h"
#include "ui/views/projection.h"

class QPainter;

#include <QLineF>

namespace ifelab {

struct Pointer {
    /// How many pixels from a thing a press still takes hold of it.
    static constexpr double reach = 9;

    QPointF pixel;
    std::optional<Point> world; ///< always there in a flat view
    Qt::KeyboardModifiers modifiers;
    Projection projection;

    bool isNear(const QPointF& other) const { return QLineF(pixel, other).length() <= reach; }
};

/// What the left button does in the main view. A tool edits the document and paints its own marks; it knows no widget.
class Tool : public QObject {
    Q_OBJECT
public:
    explicit Tool(Workspace& workspace) : workspace_(workspace) {}

    /// A tool that edits curves works only in a flat view of a 2D scene.
    virtual bool editsCurves() const { return true; }
    /// Whether a click that the tool took, but that did not become a drag, also inspects the cell.
    virtual bool clickInspects() const { return false; }

    /// Returns whether the tool takes the press. If not, a drag moves the camera and a click inspects.
    virtual bool press(const Pointer& /*pointer*/) { return false; }
    virtual void drag(const Pointer& /*pointer*/) {}
    virtual void release(const Pointer& /*pointer*/) {}
    virtual bool doubleClick(const Pointer& /*pointer*/) { return false; }
    virtual Qt::CursorShape hover(const Pointer& pointer);
    virtual bool key(int /*key*/, const Projection& /*projection*/) { return false; }
    /// Drops whatever is half done.
    virtual void cancel() {}
    /// While the picture is behind the scene, the drawn curves are painted, so that they follow the pointer at once.
    virtual void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const;

    /// Whether points are put on the mesh's vertices and lines. Holding Ctrl does the opposite.
    void setSnapping(bool snapping);
    /// Removes the mark of the place that the pointer has snapped to.
    void dropAim();

signals:
    void marksChanged();
    /// Sent when the tool has placed a shape, which the user will want to adjust next. The freehand tool does not send
    /// it, so that several strokes can follow each other.
    void finished();

protected:
    Workspace& workspace() const { return workspace_; }
    const std::vector<Curve>& curves() const { return workspace_.curves(); }
    bool snaps(const Pointer& pointer) const { return snapping_ != pointer.modifiers.testFlag(Qt::ControlModifier); }
    bool isSnapping() const { return snapping_; }
    /// The mesh to snap to. It is the unrefined one, which stays the same as the interface moves.
    std::shared_ptr<const Mesh> mesh() const;
    /// Where to put a point that the user wants here: on the mesh if snapping is on and the mesh is near, and otherwise
    /// at round decimals.
    Point placed(const Point& wanted, const Pointer& pointer) const;
    /// Like `placed`, and marks the point in the view if it has snapped.
    Point aimAt(const Point& wanted, const Pointer& pointer);

    /// Rounds the points of a curve that was computed from placed ones, which keeps the scene's file readable. Rounding
    /// would undo a snap, so a snapped curve is not rounded; only points that are off the mesh by rounding errors go
    /// back onto it.
    Curve tidied(Curve curve, const Projection& projection, bool snapped) const;

    void addCurve(const QString& label, const Curve& curve);
    static void paintCurve(QPainter& painter, const Projection& projection, const Curve& curve);
    /// Corners are diamonds.
    static void paintHandles(QPainter& painter, const Projection& projection, const Curve& curve, int chosen = -1);

private:
    Workspace& workspace_;
    bool snapping_ = false;
    std::optional<Point> aim_;
};

inline Point toPoint(const std::array<double, 2>& xy) {
    return {xy[0], xy[1], 0};
}

inline std::array<double, 2> toHandle(const Point& point) {
    return {point.x(), point.y()};
}
/// A point rounded to as few decimals as move it by well under a pixel.
std::array<double, 2> toHandle(const Point& point, const Projection& projection);

} // namespace ifelab
