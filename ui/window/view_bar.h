#pragma once

#include "ui/window/stage.h"

class QMenu;
class QToolBar;

namespace ifelab {

/// The controls for what the main view shows, and how. The rows for the slice and for the comparison appear only when
/// they apply.
class ViewBar : public QWidget {
    Q_OBJECT
public:
    ViewBar(Workspace& workspace, Stage& stage);

    /// Adds all its commands to a menu of the window.
    void addTo(QMenu& menu) const;

private:
    void addQuantities();
    void makeDisplayMenu();
    QWidget* makeSolidRow();
    QWidget* makeComparisonRow();
    QAction* displayToggle(const QString& text, const QString& name, bool Display::*member,
                           const QKeySequence& shortcut = {});
    /// Runs `show` now, and after each change of the display, the comparison or the scene.
    void follow(const std::function<void()>& show);
    void editRange();

    Workspace& workspace_;
    Stage& stage_;
    QToolBar* bar_;
    QMenu* displayMenu_;
};

} // namespace ifelab
