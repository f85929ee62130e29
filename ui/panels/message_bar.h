#pragma once

#include "ui/document/after_gesture.h"
#include "ui/document/workspace.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace ifelab {

/// Shows the error or the warnings of one solve, with the window's names for the scene's keys. Places become links, and
/// remedies become buttons.
class MessageBar : public QFrame {
    Q_OBJECT
public:
    MessageBar(Workspace& workspace, LiveSolve& source);

    /// The bar leaves out an error that a field is showing, so call this when fields appear or disappear.
    void reconsider() { due_.request(); }
    bool isBusy() const { return due_.isWaiting(); }

private:
    bool isSecond() const { return &source_ == &workspace_.secondary(); }
    Scene ownScene() const;
    void refresh();
    QString lineFor(const std::string& key, const std::string& finding, const Help& help);
    std::string findingOf(const Fault& error) const;
    void offer(const std::vector<Remedy>& remedies);
    void apply(std::size_t index);

    Workspace& workspace_;
    LiveSolve& source_;
    QLabel* text_;
    std::array<QPushButton*, 2> buttons_;
    std::vector<Remedy> remedies_;
    std::vector<Point> places_;
    AfterGesture due_{workspace_.document(), [this] { refresh(); }};
};

} // namespace ifelab
