#pragma once

#include "ui/studies/convergence_panel.h"
#include "ui/studies/profile_panel.h"
#include "ui/studies/sweep_panel.h"

namespace ifelab {

/// Holds the panels of the studies, of which at most one is open.
class StudyDrawer : public QWidget {
    Q_OBJECT
public:
    explicit StudyDrawer(Workspace& workspace);

    void open(StudyKind kind);
    StudyKind kind() const { return kind_; }
    /// Closes this study if it is open. Otherwise opens it, and runs it unless its results are current.
    void toggle(StudyKind kind);
    void follow(const LessonStep& step);
    /// Writes the open study into a step. Throws Error for controls that hold no sound input.
    void describe(LessonStep& step) const;
    void showControls(bool shown);
    /// The buttons that open the studies, for the window to place.
    QWidget* bar() const { return bar_; }
    bool isBusy() const { return convergence_->isBusy() || sweep_->isBusy() || profile_->isBusy(); }

    SweepPanel& sweep() { return *sweep_; }
    /// Shows text at the right end of the row of buttons.
    void setReadout(const QString& text);

signals:
    void openedOrClosed();

private:
    Workspace& workspace_;
    StudyKind kind_ = StudyKind::None;
    ConvergencePanel* convergence_;
    SweepPanel* sweep_;
    ProfilePanel* profile_;
    QStackedWidget* stack_;
    QWidget* bar_;
    QLabel* readout_;
    std::vector<QToolButton*> buttons_;
};

} // namespace ifelab
