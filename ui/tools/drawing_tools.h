#pragma once

// The tools that make a new curve.

#include "ui/views/tool.h"

namespace ifelab {

/// A freehand stroke. It is closed if it ends near its start.
class StrokeTool : public Tool {
public:
    using Tool::Tool;

    bool press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    bool key(int key, const Projection& projection) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

private:
    std::vector<Point> stroke_;
};

/// Places a point with each click: a corner for a polygon and otherwise a smooth point, or the opposite with Shift. A
/// click on the first point closes the curve. A double click or Enter closes a polygon, and leaves a smooth curve open.
class PointsTool : public Tool {
public:
    PointsTool(Workspace& workspace, bool polygon) : Tool(workspace), polygon_(polygon) {}
    bool press(const Pointer& pointer) override;
    bool doubleClick(const Pointer& pointer) override;
    Qt::CursorShape hover(const Pointer& pointer) override;
    bool key(int key, const Projection& projection) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

private:
    bool wouldClose(const Pointer& pointer) const;
    Curve extended(const Pointer& pointer);
    void finish(bool closed);

    bool polygon_;
    Curve placed_{{}, false};
    Curve preview_{{}, false};
};

/// A circle from its centre outwards, or an ellipse or a rectangle from corner to corner. Shift makes their sides
/// equal.
class FigureTool : public Tool {
public:
    enum class Kind { Circle, Ellipse, Rectangle };

    FigureTool(Workspace& workspace, Kind kind) : Tool(workspace), kind_(kind) {}

    bool press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

private:
    Curve figureTo(const Point& end) const;

    Kind kind_;
    Point start_;
    std::optional<Curve> figure_;
};

} // namespace ifelab
