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

/// One click for each point. A click on the first closes the curve; a double click or Enter leaves it open.
class PointsTool : public Tool {
public:
    using Tool::Tool;

    bool press(const Pointer& pointer) override;
    bool doubleClick(const Pointer& pointer) override;
    Qt::CursorShape hover(const Pointer& pointer) override;
    bool key(int key, const Projection& projection) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

private:
    bool wouldClose(const Pointer& pointer) const;
    void finish(bool closed, const Projection& projection);

    Curve placed_{{}, false};
    Curve preview_{{}, false};
};

/// A circle from its centre outwards, or an ellipse from corner to corner.
class OvalTool : public Tool {
public:
    OvalTool(Workspace& workspace, bool circular) : Tool(workspace), circular_(circular) {}

    bool press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

private:
    bool circular_;
    Point start_;
    std::optional<Curve> oval_;
};

} // namespace ifelab
