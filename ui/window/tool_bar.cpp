#include "ui/window/tool_bar.h"

#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/tools/drawing_tools.h"
#include "ui/tools/move_tool.h"
#include "ui/tools/reading_tools.h"

#include <QActionGroup>

namespace ifelab {

ToolBar::ToolBar(Workspace& workspace, Stage& stage)
    : workspace_(workspace), stage_(stage), group_(new QActionGroup(this)) {
    setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    setIconSize({16, 16});
    add(new MoveTool(workspace), "move", tr("Move"), Qt::Key_M,
        tr("Drag a point, or a whole curve. Click a curve for the knobs that turn and scale it. Double-click to insert "
           "or delete a point."));
    add(new StrokeTool(workspace), "draw", tr("Draw"), Qt::Key_D,
        tr("Sketch a curve. It closes if you end near its start, and replaces any curve that it crosses."));
    add(new PointsTool(workspace), "points", tr("Points"), Qt::Key_P,
        tr("Click point by point. Click the first to close the curve, or double-click to leave it open."));
    add(new OvalTool(workspace, true), "circle", tr("Circle"), Qt::Key_C, tr("Drag from the centre outwards."));
    add(new OvalTool(workspace, false), "ellipse", tr("Ellipse"), Qt::Key_E, tr("Drag from corner to corner."));
    addSeparator();
    add(new InspectTool(workspace), "inspect", tr("Inspect"), Qt::Key_I,
        tr("Click a cell to see its shape functions. Drag to move the view."));
    add(new ProfileTool(workspace), "line", tr("Line"), Qt::Key_L, tr("Drag a line, to plot the solution along it."));
    group_->actions().front()->trigger();
}

void ToolBar::add(Tool* tool, const QString& name, const QString& text, Qt::Key key, const QString& help) {
    tool->setParent(this);
    const bool draws = tool->editsCurves() && !group_->actions().empty();
    QAction* action = addToggle(
        this, text, "tool " + name,
        [this, tool, draws](bool) {
            stage_.setTool(tool);
            if (!draws)
                return;
            workspace_.setPlayground({});
            workspace_.setDisplay(&Display::surface, false);
        },
        key);
    action->setToolTip(QString("<b>%1</b> (%2)<br>%3").arg(text, QKeySequence(key).toString(), help));
    action->setWhatsThis(help);
    group_->addAction(action);
    const auto paintIcon = [action, name] { action->setIcon(themedIcon(name)); };
    connect(&Theme::instance(), &Theme::changed, action, paintIcon);
    paintIcon();
    connect(tool, &Tool::finished, group_->actions().front(), &QAction::trigger, Qt::QueuedConnection);
    connect(&workspace_.document(), &Document::sceneChanged, action, [this, action, draws] {
        action->setEnabled(!draws || workspace_.scene().domain.dimension == 2);
        if (action->isChecked() && !action->isEnabled())
            group_->actions().front()->trigger();
    });
}

} // namespace ifelab
