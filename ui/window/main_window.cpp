#include "ui/window/main_window.h"

#include "ui/panels/inspector_panel.h"
#include "ui/panels/lesson_panel.h"
#include "ui/panels/message_bar.h"
#include "ui/panels/scene_panel.h"
#include "ui/panels/text_field.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/desk.h"
#include "ui/window/exports.h"
#include "ui/window/files.h"
#include "ui/window/status_line.h"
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
    makeDesk();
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
    connect(&studies_->sweep(), &SweepPanel::framesRequested, exports_.get(), &Exports::frames);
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

void MainWindow::makeDesk() {
    const std::array messages{new MessageBar(workspace_, workspace_.primary()),
                              new MessageBar(workspace_, workspace_.secondary())};
    desk_ = new Desk({lessonPanel_,
                      makeScenePanel(workspace_),
                      {toolBar_, viewBar_},
                      stage_,
                      studies_,
                      {messages[0], messages[1]},
                      studies_->bar(),
                      inspector_});
    setCentralWidget(desk_);
    connect(desk_, &Desk::arranged, this, [this] {
        workspace_.setInspectorOpen(desk_->isOpen(Desk::Inspector));
        studies_->setReadout({}); // the pointer is over another place now
    });
    connect(desk_, &Desk::arranged, messages[0], &MessageBar::reconsider, Qt::QueuedConnection);
    connect(&workspace_, &Workspace::comparisonChanged, desk_,
            [this] { desk_->setComparing(workspace_.comparison().has_value()); });
    connect(studies_, &StudyDrawer::openedOrClosed, desk_,
            [this] { desk_->setStudying(studies_->kind() != StudyKind::None); });
    connect(inspector_, &InspectorPanel::fillingChanged, desk_, &Desk::setInspectorFilling);
    connect(&workspace_, &Workspace::cellChosen, desk_,
            [this] { // a click with another tool may be half of a double click
                if (!desk_->isOpen(Desk::Inspector) && (!stage_->toolEditsCurves() || course_.isRunning()))
                    desk_->setWish(Desk::Inspector, Desk::Wish::Open);
            });
}

void MainWindow::connectCourse() {
    const auto markExercise = [this] {
        workspace_.document().setExercise(course_.isRunning() && !course_.isAuthored() && !lessonPanel_->isEditing());
    };
    connect(files_.get(), &Files::lessonOpened, this,
            [this](const Lesson& lesson, const QString& path) { startLesson(lesson, 0, path); });
    course_.setGuard([this] {
        Document& document = workspace_.document();
        document.settle();
        const std::vector<LessonStep>& steps = course_.lesson().steps;
        const bool isInLesson = std::any_of(steps.begin(), steps.end(),
                                            [&](const LessonStep& step) { return step.scene == document.scene(); });
        if (!(isInLesson && document.path().isEmpty()) && !files_->maySceneGo())
            return false;
        document.history().setClean();
        return true;
    });
    connect(&course_, &Course::stepChosen, this, &MainWindow::showStep);
    connect(&course_, &Course::changed, this, [this, markExercise, wasRunning = false]() mutable {
        markExercise();
        if (std::exchange(wasRunning, course_.isRunning()) && !course_.isRunning())
            wishForPanels();
    });
    connect(lessonPanel_, &LessonPanel::editingChanged, this, [this, markExercise] {
        markExercise();
        wishForPanels();
    });
    connect(lessonPanel_, &LessonPanel::lessonRequested, files_.get(), &Files::openLesson);
    connect(lessonPanel_, &LessonPanel::closeRequested, this, [this] {
        if (files_->mayLessonGo())
            course_.finish();
    });
}

void MainWindow::offerFirstHelp() {
    QLabel* hint = stage_->showHint(
        tr("%1, click a cell, or <a href='1-kink'>start lesson 1</a>.")
            .arg(workspace_.scene().interface.curves.empty() ? tr("Change a formula") : tr("Drag the curve")));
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
    return workspace_.isBusy() || stage_->isBusy() || inspector_->isBusy() || studies_->isBusy() || desk_->isBusy() ||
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

void MainWindow::startLesson(const Lesson& lesson, int step, const QString& path) {
    lessonPanel_->setEditing(false);
    workspace_.document().reset(lesson.steps[step].scene);
    course_.start(lesson, step, path);
}

/// A step is an edit, so that whatever the student changed in the step before is one undo away. It is not work to save.
void MainWindow::showStep() {
    const LessonStep step = course_.step();
    Document& document = workspace_.document();
    if (!document.path().isEmpty()) {
        if (!files_->maySceneGo())
            return;
        document.reset(step.scene);
    }
    workspace_.setPlayground({});
    document.edit(tr("Go to a step of the lesson"), [&](Scene& scene) { scene = step.scene; });
    document.history().setClean();
    workspace_.setView(step.view);
    if (step.zoomsToCell)
        workspace_.zoomToCell();
    inspector_->setFilling(false);
    wishForPanels();
    studies_->follow(step);
}

void MainWindow::captureStep(bool asNew) {
    workspace_.document().settle();
    LessonStep step;
    step.scene = workspace_.scene();
    step.view = workspace_.view();
    step.showsInspector = desk_->isOpen(Desk::Inspector);
    step.controls = usualControls(step.scene);
    attempt(this, tr("This view cannot be a step."), [&] {
        studies_->describe(step);
        readLesson(writeLesson({"Trial", {}, {}, {step}}));
        course_.edit([&](Lesson& lesson, int& place) {
            if (lesson.steps.empty())
                lesson.title = step.scene.title.empty() ? tr("A lesson").toStdString() : step.scene.title;
            if (asNew) {
                place = lesson.steps.empty() ? 0 : place + 1;
                lesson.steps.insert(lesson.steps.begin() + place, step);
            } else {
                step.title = lesson.steps[place].title;
                step.text = lesson.steps[place].text;
                step.controls = lesson.steps[place].controls;
                std::erase_if(step.controls, [known = controlKeys(step.scene)](const std::string& key) {
                    return std::find(known.begin(), known.end(), key) == known.end();
                });
                lesson.steps[place] = step;
            }
        });
        lessonPanel_->setEditing(true);
    });
}

void MainWindow::wishForPanels() {
    using Wish = Desk::Wish;
    const bool bare = course_.isRunning() || Theme::instance().isPresenting();
    const bool spokenOf = course_.isRunning() && course_.step().showsInspector;
    desk_->setWish(Desk::ScenePanel, bare && !lessonPanel_->isEditing() ? Wish::Folded : Wish::IfRoom);
    desk_->setWish(Desk::Inspector, spokenOf ? Wish::IfRoom : bare ? Wish::Folded : Wish::IfSpare);
    studies_->showControls(course_.isRunning() && !lessonPanel_->isEditing()
                               ? std::count(course_.step().controls.begin(), course_.step().controls.end(), "study") > 0
                               : !Theme::instance().isPresenting());
}

void MainWindow::present(bool presenting) {
    Theme::instance().apply(Theme::instance().isDark(), presenting);
    menuBar()->setVisible(!presenting);
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, presenting));
    wishForPanels();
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
