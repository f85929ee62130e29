#pragma once

#include "ui/document/workspace.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace ifelab {

/// The error or the warnings of one solve, with a button for the likeliest remedy.
class MessageBar : public QFrame {
    Q_OBJECT
public:
    /// `isShownElsewhere` tells of errors that a field already marks.
    MessageBar(Workspace& workspace, LiveSolve& source, std::function<bool(const Error&)> isShownElsewhere);

private:
    void refresh();
    void offer(const std::vector<Remedy>& remedies);

    Workspace& workspace_;
    LiveSolve& source_;
    std::function<bool(const Error&)> isShownElsewhere_;
    QLabel* text_;
    QPushButton* button_;
    std::optional<Remedy> remedy_;
    QTimer retry_;
};

} // namespace ifelab
