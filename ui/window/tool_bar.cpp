#include "ui/window/tool_bar.h"

#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/tools/drawing_tools.h"
#include "ui/tools/move_tool.h"
#include "ui/tools/reading_tools.h"

#include <QActionGroup>

namespace ifelab {
namespace {

void explain(QAction* action, const QString& icon, const QString& help) {
    action->setToolTip(QString("<b>%1</b> (%2)<br>%3").arg(action->text(), action->shortcut().toString(), help));
    action->setWhatsThis(help);
    const auto paintIcon = [action, icon] { action->setIcon(themedIcon(icon)); };
    QObject::connect(&Theme::instance(), &Theme::changed, action, paintIcon);
    paintIcon();
}

} // namespace

ToolBar::ToolBar(Workspace& workspace, Stage& stage)
    : workspace_(workspace), stage_(stage), group_(new QActionGroup(this)) {
    setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    setIconSize({16, 16});
    auto* mover = new MoveTool(workspace);
    add(mover, "move", tr("Move"), Qt::Key_M,
        tr("Drag a point, or a whole curve. Click a curve for the knobs that turn and scale it. Double-click to insert "
           "or delete a point."));
    add(new StrokeTool(workspace), "draw", tr("Draw"), Qt::Key_D,
        tr("Sketch a curve. It keeps your sharp turns and straight runs, closes if you end near its start, and joins "
           "any curve that it overlaps."));
    using Kind = FigureTool::Kind;
    for (QAction* shape : {add(new PointsTool(workspace, false), "points", tr("Points"), Qt::Key_P,
                               tr("Click point by point, with Shift for a corner. Click the first to close the curve, "
                                  "or double-click to leave it open.")),
                           add(new PointsTool(workspace, true), "polygon", tr("Polygon"), Qt::Key_G,
                               tr("Click corner by corner, with Shift for a smooth point. Click the first, or "
                                  "double-click, to close it.")),
                           add(new FigureTool(workspace, Kind::Rectangle), "rectangle", tr("Rectangle"), Qt::Key_R,
                               tr("Drag from corner to corner, with Shift for a square.")),
                           add(new FigureTool(workspace, Kind::Circle), "circle", tr("Circle"), Qt::Key_C,
                               tr("Drag from the centre outwards.")),
                           add(new FigureTool(workspace, Kind::Ellipse), "ellipse", tr("Ellipse"), Qt::Key_E,
                               tr("Drag from corner to corner."))})
        shape->setPriority(QAction::LowPriority); // their icons speak for them, and there is no room for more words
    addSeparator();
    addSwitches(mover);
    addSeparator();
    add(new InspectTool(workspace), "inspect", tr("Inspect"), Qt::Key_I,
        tr("Click a cell to see its shape functions. Drag to move the view."));
    add(new ProfileTool(workspace), "line", tr("Line"), Qt::Key_L, tr("Drag a line, to plot the solution along it."));
    group_->actions().front()->trigger();
}

void ToolBar::addSwitches(MoveTool* mover) {
    QAction* sharp = addToggle(
        this, tr("Sharp"), "sharp", [mover](bool on) { mover->setSharp(on); }, Qt::Key_K);
    explain(sharp, "sharp",
            tr("Makes the chosen point a corner, or smooth again; or all the points of the chosen curve. A span "
               "between two corners is straight."));
    QAction* snap = addToggle(
        this, tr("Snap"), "snap",
        [this](bool on) {
            for (Tool* tool : findChildren<Tool*>())
                tool->setSnapping(on);
        },
        Qt::Key_A);
    explain(snap, "snap",
            tr("Puts the points that you draw or move exactly on the mesh's vertices and lines. Holding Ctrl does the "
               "opposite for the moment."));
    QAction* material = addCommand(
        this, tr("Own material"), "own material", [mover] { mover->giveOwnRegion(false); }, Qt::Key_O);
    explain(material, "material", tr("Fills the chosen curve with a material of its own."));
    QAction* hole = addCommand(
        this, tr("Hole"), "make hole", [mover] { mover->giveOwnRegion(true); }, Qt::Key_H);
    explain(hole, "hole", tr("Makes the chosen curve a hole, in which nothing is solved."));
    for (QAction* action : {material, hole})
        action->setPriority(QAction::LowPriority);
    const auto follow = [=, this] {
        const bool plane = workspace_.scene().domain.dimension == 2;
        sharp->setEnabled(plane && mover->isSharp().has_value());
        sharp->setChecked(mover->isSharp().value_or(false));
        snap->setEnabled(plane);
        for (QAction* action : {material, hole})
            action->setEnabled(sharp->isEnabled());
    };
    connect(mover, &MoveTool::choiceChanged, this, follow);
    connect(&workspace_.document(), &Document::sceneChanged, this, follow);
}

QAction* ToolBar::add(Tool* tool, const QString& name, const QString& text, Qt::Key key, const QString& help) {
    tool->setParent(this);
    const bool draws = tool->editsCurves() && !group_->actions().empty();
    QAction* action = addToggle(
        this, text, "tool " + name,
        [this, tool, draws](bool) {
            stage_.setTool(tool);
            tool->dropAim();
            if (!draws)
                return;
            workspace_.setPlayground({});
            workspace_.setDisplay(&Display::surface, false);
        },
        key);
    explain(action, name, help);
    group_->addAction(action);
    connect(tool, &Tool::finished, group_->actions().front(), &QAction::trigger, Qt::QueuedConnection);
    connect(&workspace_.document(), &Document::sceneChanged, action, [this, action, draws] {
        action->setEnabled(!draws || workspace_.scene().domain.dimension == 2);
        if (action->isChecked() && !action->isEnabled())
            group_->actions().front()->trigger();
    });
    return action;
}

} // namespace ifelab
