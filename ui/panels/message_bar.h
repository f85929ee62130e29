#pragma once

#include "ui/document/workspace.h"
#include "ui/style/stillness.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace ifelab {

/// The error or the warnings of one solve, in the words of the screen. Places are links, and remedies are buttons.
class MessageBar : public QFrame {
    Q_OBJECT
public:
    MessageBar(Workspace& workspace, LiveSolve& source);

    /// It leaves out an error that a field is showing, so it must look again when fields come or go.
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
    WhenStill due_{[this] { refresh(); }};
};

} // namespace ifelab
