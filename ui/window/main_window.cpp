#include "ui/window/main_window.h"

#include "ui/panels/inspector_panel.h"
#include "ui/panels/lesson_bar.h"
#include "ui/panels/message_bar.h"
#include "ui/panels/scene_panel.h"
#include "ui/panels/text_field.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/exports.h"
#include "ui/window/files.h"
#include "ui/window/status_line.h"
#include "ui/window/tool_bar.h"
#include "ui/window/view_bar.h"

#include <QCloseEvent>
#include <QFileInfo>
#include <QMimeData>
#include <QSplitter>

namespace ifelab {

MainWindow::MainWindow(const Scene& scene, const QString& path)
    : files_(std::make_unique<Files>(workspace_.document(), this)), scenePanel_(new ScenePanel(workspace_)),
      stage_(new Stage(workspace_)), toolBar_(new ToolBar(workspace_, *stage_)),
      viewBar_(new ViewBar(workspace_, *stage_)), studies_(new StudyDrawer(workspace_)),
      inspector_(new InspectorPanel(workspace_)), lessonBar_(new LessonBar), columns_(new QSplitter),
      exports_(std::make_unique<Exports>(workspace_, *stage_, this)) {
    columns_->setHandleWidth(1);
    columns_->setChildrenCollapsible(false);
    columns_->addWidget(scenePanel_);
    columns_->addWidget(makeMiddle());
    columns_->addWidget(inspector_);
    columns_->setStretchFactor(1, 1);
    auto* centre = new QWidget;
    QVBoxLayout* column = makeColumn(centre, 0, 0);
    column->addWidget(lessonBar_);
    column->addWidget(columns_, 1);
    setCentralWidget(centre);
    setStatusBar(new StatusLine(workspace_));
    setAcceptDrops(true);
    addFileMenu();
    addEditMenu();
    addViewMenu();
    addLearningMenus();

    Document& document = workspace_.document();
    connect(&document, &Document::sceneChanged, this, &MainWindow::showTitle);
    connect(&document, &Document::pathChanged, this, &MainWindow::showTitle);
    connect(&document.history(), &QUndoStack::cleanChanged, this, &MainWindow::showTitle);

    connect(files_.get(), &Files::sceneOpened, lessonBar_, &LessonBar::finish);
    connect(files_.get(), &Files::lessonOpened, this, [this](const Lesson& lesson) { startLesson(lesson); });
    connect(lessonBar_, &LessonBar::stepChosen, this, &MainWindow::showStep);
    connect(stage_, &Stage::hovered, studies_, &StudyDrawer::setReadout);
    connect(inspector_, &InspectorPanel::zoomRequested, &stage_->view(), &FieldView::zoomTo);
    connect(&studies_->sweep(), &SweepPanel::framesRequested, exports_.get(), &Exports::frames);
    connect(columns_, &QSplitter::splitterMoved, this, [this] { columns_->setProperty("moved", true); });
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

QWidget* MainWindow::makeMiddle() {
    auto* upper = new QWidget;
    QVBoxLayout* column = makeColumn(upper, 0, 0);
    column->addWidget(toolBar_);
    column->addWidget(viewBar_);
    column->addWidget(stage_, 1);
    for (LiveSolve* source : {&workspace_.primary(), &workspace_.secondary()})
        column->addWidget(
            new MessageBar(workspace_, *source, [this](const Error& error) { return scenePanel_->claims(error); }));

    auto* rows = new QSplitter(Qt::Vertical);
    rows->setHandleWidth(1);
    rows->setChildrenCollapsible(false);
    rows->addWidget(upper);
    rows->addWidget(studies_);
    rows->setSizes({1000, 1});
    connect(studies_, &StudyDrawer::openedOrClosed, rows, [rows] {
        rows->setSizes({rows->height() * 11 / 20, rows->height() * 9 / 20});
    });
    return rows;
}

void MainWindow::resizeEvent(QResizeEvent* event) {
    QMainWindow::resizeEvent(event);
    fitSidePanels();
}

/// Until the user moves a divider.
void MainWindow::fitSidePanels() {
    if (columns_->property("moved").toBool())
        return;
    const int line = fontMetrics().height();
    const int left = std::max(17 * line + 8, width() / 6);
    const int right = std::max(20 * line + 12, width() * 23 / 100);
    columns_->setSizes({left, width() - left - right, right});
}

bool MainWindow::isBusy() const {
    const QList<TextField*> fields = findChildren<TextField*>();
    return workspace_.isBusy() || stage_->isBusy() || inspector_->isBusy() || studies_->isBusy() ||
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

void MainWindow::startLesson(const Lesson& lesson, int step) {
    workspace_.document().reset(lesson.steps[step].scene);
    lessonBar_->start(lesson, step);
}

/// A step is an edit, so that whatever the student changed in the step before is one undo away. It is not work to save.
void MainWindow::showStep(const LessonStep& step) {
    Document& document = workspace_.document();
    if (!document.path().isEmpty()) {
        if (!files_->mayDiscard())
            return;
        document.reset(step.scene);
    }
    workspace_.setPlayground({});
    document.edit(tr("Go to a step of the lesson"), [&](Scene& scene) { scene = step.scene; });
    document.history().setClean();
    workspace_.setDisplay({.quantity = step.view, .surface = step.surface, .logScale = step.logScale});
    workspace_.setComparison(step.compare);
    Focus focus{step.inspect, step.inspector, step.function};
    if (step.overlays)
        focus.overlays = {step.overlays->begin(), step.overlays->end()};
    workspace_.setFocus(focus);
    if (step.inspector == InspectorMode::Playground)
        workspace_.openPlayground();
    stage_->resetCamera();
    studies_->follow(step);
}

void MainWindow::present(bool presenting) {
    Theme::instance().apply(Theme::instance().isDark(), presenting);
    toolBar_->setToolButtonStyle(presenting ? Qt::ToolButtonIconOnly : Qt::ToolButtonTextBesideIcon);
    toolBar_->setIconSize(presenting ? QSize(24, 24) : QSize(16, 16));
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, presenting));
    fitSidePanels();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_->mayDiscard());
    if (event->isAccepted())
        files_->forgetDraft();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->hasUrls() && event->mimeData()->urls().front().isLocalFile())
        event->acceptProposedAction();
}

/// Opening may ask a question, which must wait until the drag has let go of the pointer.
void MainWindow::dropEvent(QDropEvent* event) {
    QTimer::singleShot(0, this, [this, path = event->mimeData()->urls().front().toLocalFile()] { files_->open(path); });
    event->acceptProposedAction();
}

} // namespace ifelab
