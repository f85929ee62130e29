#pragma once

#include "ui/window/stage.h"

#include <QToolBar>

namespace ifelab {

class MoveTool;

/// The buttons of the mouse tools, of which one is active, and their switches.
class ToolBar : public QToolBar {
    Q_OBJECT
public:
    ToolBar(Workspace& workspace, Stage& stage);

private:
    QAction* add(Tool* tool, const QString& name, const QString& text, Qt::Key key, const QString& help);
    void addSwitches(MoveTool* mover);

    Workspace& workspace_;
    Stage& stage_;
    QActionGroup* group_;
};

} // namespace ifelab
