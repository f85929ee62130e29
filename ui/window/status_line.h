#pragma once

#include "ui/document/workspace.h"

#include <QStatusBar>

class QLabel;
class QProgressBar;
class QPushButton;

namespace ifelab {

/// The counts, errors and time of the result in view, and the progress of long work.
class StatusLine : public QStatusBar {
    Q_OBJECT
public:
    explicit StatusLine(Workspace& workspace);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    bool isSolving() const { return workspace_.primary().isWorking() || workspace_.secondary().isWorking(); }
    void refresh();

    Workspace& workspace_;
    QLabel* summary_;
    QProgressBar* progress_;
    QPushButton* stop_;
    /// The progress bar appears when this timer fires, which it does if work goes on for long without a result.
    QTimer patience_;
    bool wasSolving_ = false;
};

} // namespace ifelab
