#include "ui/window/main_window.h"

#include "ui/panels/inspector_panel.h"
#include "ui/panels/lesson_panel.h"
#include "ui/panels/message_bar.h"
#include "ui/panels/scene_panel.h"
#include "ui/panels/text_field.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/exports.h"
#include "ui/window/files.h"
#include "ui/window/panel_layout.h"
#include "ui/window/status_line.h"
#include "ui/window/step_bar.h"
#include "ui/window/tool_bar.h"
#include "ui/window/view_bar.h"

#include <QCloseEvent>
#include <QFileInfo>
#include <QMenuBar>
#include <QMimeData>

namespace ifelab {

MainWindow::MainWindow(const Scene& scene, const QString& path)
    : files_(std::make_unique<Files>(workspace_, course_, this)), stage_(new Stage(workspace_)),
      toolBar_(new ToolBar(workspace_, *stage_)), viewBar_(new ViewBar(workspace_, *stage_)),
      studies_(new StudyDrawer(workspace_)), inspector_(new InspectorPanel(workspace_)),
      lessonPanel_(new LessonPanel(workspace_, course_)),
      exports_(std::make_unique<Exports>(workspace_, *stage_, this)) {
    makePanelLayout();
    connectCourse();
    setStatusBar(new StatusLine(workspace_));
    setAcceptDrops(true);
    addFileMenu();
    addEditMenu();
    addViewMenu();
    addLearningMenus();
    for (QAction* action : findChildren<QAction*>()) // so that their keys work while the bars are hidden
        if (!action->shortcut().isEmpty())
            addAction(action);

    Document& document = workspace_.document();
    connect(&document, &Document::sceneChanged, this, &MainWindow::showTitle);
    connect(&document, &Document::pathChanged, this, &MainWindow::showTitle);
    connect(&document.history(), &QUndoStack::cleanChanged, this, &MainWindow::showTitle);

    connect(stage_, &Stage::hovered, studies_, &StudyDrawer::setReadout);
    connect(&studies_->sweep(), &SweepPanel::framesRequested, exports_.get(), &Exports::framesOfScenes);
    resize(1280, 720);
    document.reset(scene, path);
    stage_->view().setFocus();
}

/// The widgets hold on to the workspace, so they must go before it does.
MainWindow::~MainWindow() {
    workspace_.document().history().disconnect(this);
    workspace_.document().blockSignals(true);
    delete centralWidget();
    delete statusBar();
}

void MainWindow::makePanelLayout() {
    const std::array messages{new MessageBar(workspace_, workspace_.primary()),
                              new MessageBar(workspace_, workspace_.secondary())};
    panels_ = new PanelLayout(workspace_.document(), {lessonPanel_,
                                                      makeScenePanel(workspace_),
                                                      {toolBar_, viewBar_},
                                                      stage_,
                                                      studies_,
                                                      {new StepBar(workspace_), messages[0], messages[1]},
                                                      studies_->bar(),
                                                      inspector_});
    setCentralWidget(panels_);
    connect(panels_, &PanelLayout::arranged, this, [this] {
        workspace_.setInspectorOpen(panels_->isOpen(PanelLayout::Inspector));
        studies_->setReadout({}); // the pointer is over another place now
    });
    connect(panels_, &PanelLayout::arranged, messages[0], &MessageBar::reconsider, Qt::QueuedConnection);
    connect(&workspace_, &Workspace::comparisonChanged, panels_,
            [this] { panels_->setComparing(workspace_.comparison().has_value()); });
    connect(studies_, &StudyDrawer::openedOrClosed, panels_,
            [this] { panels_->setStudying(studies_->kind() != StudyKind::None); });
    connect(&workspace_, &Workspace::wallChosen, panels_,
            [this] { panels_->setOpening(PanelLayout::ScenePanel, PanelLayout::Opening::Open); });
    connect(inspector_, &InspectorPanel::fillingChanged, panels_, &PanelLayout::setInspectorFilling);
    connect(&workspace_, &Workspace::cellChosen, panels_,
            [this] { // a click with another tool may be half of a double click
                if (!panels_->isOpen(PanelLayout::Inspector) && (!stage_->toolEditsCurves() || course_.isRunning()))
                    panels_->setOpening(PanelLayout::Inspector, PanelLayout::Opening::Open);
            });
}

void MainWindow::offerFirstHelp() {
    QLabel* hint =
        stage_->showHint(tr("%1, click a cell, or <a href='1-kink'>start lesson 1</a>.")
                             .arg(workspace_.curves().empty() ? tr("Change a formula") : tr("Drag the curve")));
    connect(hint, &QLabel::linkActivated, files_.get(), &Files::openLesson, Qt::QueuedConnection);
    connect(&workspace_.document(), &Document::sceneChanged, hint, &QWidget::hide);
    for (const auto signal : {&Workspace::displayChanged, &Workspace::focusChanged, &Workspace::cameraChanged,
                              &Workspace::comparisonChanged})
        connect(&workspace_, signal, hint, &QWidget::hide);
    connect(studies_, &StudyDrawer::openedOrClosed, hint, &QWidget::hide);
}

bool MainWindow::isBusy() const {
    const QList<MessageBar*> bars = findChildren<MessageBar*>();
    const QList<TextField*> fields = findChildren<TextField*>();
    return workspace_.isBusy() || stage_->isBusy() || inspector_->isBusy() || studies_->isBusy() || panels_->isBusy() ||
           std::any_of(bars.begin(), bars.end(), std::mem_fn(&MessageBar::isBusy)) ||
           std::any_of(fields.begin(), fields.end(), std::mem_fn(&TextField::isPending));
}

void MainWindow::showTitle() {
    const Document& document = workspace_.document();
    const QString name = !document.path().isEmpty()       ? QFileInfo(document.path()).fileName()
                         : document.scene().title.empty() ? tr("Untitled")
                                                          : qt(document.scene().title);
    setWindowTitle(QString(name).replace("[*]", "[*][*]") + "[*] — ifelab");
    setWindowModified(document.isModified());
}

void MainWindow::chooseOpenings() {
    using Opening = PanelLayout::Opening;
    const bool bare = course_.isRunning() || Theme::instance().isPresenting();
    const bool spokenOf = course_.isRunning() && course_.step().showsInspector;
    panels_->setOpening(PanelLayout::ScenePanel,
                        bare && !lessonPanel_->isEditing() ? Opening::Folded : Opening::IfRoom);
    panels_->setOpening(PanelLayout::Inspector, spokenOf ? Opening::IfRoom : bare ? Opening::Folded : Opening::IfSpare);
    studies_->showControls(course_.isRunning() && !lessonPanel_->isEditing()
                               ? std::count(course_.step().controls.begin(), course_.step().controls.end(), "study") > 0
                               : !Theme::instance().isPresenting());
}

void MainWindow::present(bool presenting) {
    Theme::instance().apply(Theme::instance().isDark(), presenting);
    menuBar()->setVisible(!presenting);
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, presenting));
    chooseOpenings();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_->mayDiscard());
    if (event->isAccepted())
        files_->forgetDraft();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->urls().value(0).isLocalFile())
        event->acceptProposedAction();
}

/// Opening may ask a question, which must wait until the drag has let go of the pointer.
void MainWindow::dropEvent(QDropEvent* event) {
    QTimer::singleShot(0, this,
                       [this, path = event->mimeData()->urls().value(0).toLocalFile()] { files_->open(path); });
    event->acceptProposedAction();
}

} // namespace ifelab
