#pragma once

#include "ui/panels/formula_field.h"

class QSlider;

namespace ifelab {

/// A parameter's value, its slider, and a button that plays it back and forth.
class ParameterRow : public QWidget {
    Q_OBJECT
public:
    ParameterRow(Workspace& workspace, std::string name);

    ~ParameterRow() override;

protected:
    void hideEvent(QHideEvent* event) override;

private:
    const Parameter* parameter() const;
    void showScene();
    void slideTo(int position);
    void play(bool playing);
    void advance();
    void editRange();

    Workspace& workspace_;
    std::string name_;
    std::pair<double, double> range_{0, 1};
    QSlider* slider_;
    QToolButton* play_;
    QTimer clock_;
    int direction_ = 1;
    bool sliding_ = false;
    Document::Gesture gesture_ = workspace_.document().newGesture();
};

} // namespace ifelab
