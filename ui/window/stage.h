#pragma once

#include "ui/panels/playground_panel.h"
#include "ui/views/field_view.h"

class QStackedLayout;

namespace ifelab {

/// The middle of the window: one view, two side by side with one camera and one colour scale, or the playground.
class Stage : public QWidget {
    Q_OBJECT
public:
    explicit Stage(Workspace& workspace);

    FieldView& view() { return *views_[0]; }
    void setTool(Tool* tool);
    bool toolEditsCurves() const { return tool_ != nullptr && tool_->editsCurves(); }
    /// Shows rich text on a plate, low on the picture.
    QLabel* showHint(const QString& text);
    /// An image of all the views, at any size.
    QImage snapshot(const QSize& pixels);
    bool isBusy() const {
        return due_.isActive() || views_[0]->isBusy() || (views_[1] != nullptr && views_[1]->isBusy()) ||
               playground_->isBusy();
    }

signals:
    void hovered(const QString& readout);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void addView(LiveSolve& source);
    void present();
    std::optional<ColourScale> steadyScale(const std::vector<const Result*>& results);

    Workspace& workspace_;
    QStackedLayout* pages_;
    QWidget* pair_;
    PlaygroundPanel* playground_;
    /// The second is made when it is first needed, since each has an OpenGL context of its own.
    std::array<FieldView*, 2> views_{};
    Tool* tool_ = nullptr;
    QLabel* hint_ = nullptr;
    /// During a run in time the colours keep one range. These members hold it, and the quantity and the scene that it
    /// is for.
    std::optional<std::array<double, 2>> heldRange_;
    std::optional<std::array<double, 2>> forecast_;
    Quantity heldQuantity_ = Quantity::Mesh;
    Scene heldScene_;
    QTimer due_;
};

} // namespace ifelab
