#pragma once

#include "ui/views/tool.h"

namespace ifelab {

/// Drags, inserts, sharpens and deletes handles; moves, turns, scales and deletes whole curves.
class MoveTool : public Tool {
    Q_OBJECT
public:
    explicit MoveTool(Workspace& workspace);

    bool clickInspects() const override { return grip_.part == Part::Line || grip_.part == Part::Inside; }
    bool press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    bool doubleClick(const Pointer& pointer) override;
    Qt::CursorShape hover(const Pointer& pointer) override;
    bool key(int key, const Projection& projection) override;
    void cancel() override;
    void paint(QPainter& painter, const Projection& projection, bool pictureIsBehind) const override;

    /// The handles of the chosen curve's frame: four corners that scale it, and then the knob that turns it.
    std::vector<QPointF> frameKnobs(const Projection& projection) const;

    /// Whether the chosen point is a corner, or else whether all points of the chosen curve are. Empty if nothing is
    /// chosen.
    std::optional<bool> isSharp() const;
    void setSharp(bool sharp);
    /// Makes the chosen curve a material of its own, or a hole.
    void giveOwnRegion(bool isVoid);

signals:
    void choiceChanged();

private:
    enum class Part { Nothing, Handle, Line, Inside, Corner, Turner };
    struct Grip {
        Part part = Part::Nothing;
        int curve = -1;
        int index = -1; ///< of the handle, or of the one before a place on the line
    };

    Grip gripAt(const Pointer& pointer) const;
    bool hasChoice() const { return grip_.curve >= 0 && grip_.curve < countOf(curves()); }
    bool hasHandle() const {
        return hasChoice() && grip_.part == Part::Handle && grip_.index < countOf(curves()[grip_.curve].points);
    }
    void choose(const Grip& grip);
    /// Moves the chosen point, or else the whole curve.
    Curve shifted(Curve curve, const Point& step) const;
    void shiftTo(const Pointer& pointer);
    void turnOrScaleTo(const Pointer& pointer);
    void setCurve(const QString& label, const Curve& curve);
    void remove();

    Grip grip_;
    int hovered_ = -1;
    Curve original_;
    Point start_;
    Document::Gesture gesture_ = 0;
};

} // namespace ifelab
