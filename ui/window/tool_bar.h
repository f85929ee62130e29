#pragma once

#include "ui/window/stage.h"

#include <QToolBar>

namespace ifelab {

/// The mouse tools, of which one is in hand.
class ToolBar : public QToolBar {
    Q_OBJECT
public:
    ToolBar(Workspace& workspace, Stage& stage);

private:
    void add(Tool* tool, const QString& name, const QString& text, Qt::Key key, const QString& help);

    Workspace& workspace_;
    Stage& stage_;
    QActionGroup* group_;
};

} // namespace ifelab
