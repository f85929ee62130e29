// The menus of MainWindow.

#include "core/editing/edits.h"
#include "core/scene/examples.h"
#include "core/scene/scene_file.h"
#include "ui/panels/inspector_panel.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/exports.h"
#include "ui/window/files.h"
#include "ui/window/gallery.h"
#include "ui/window/help.h"
#include "ui/window/main_window.h"
#include "ui/window/panel_layout.h"
#include "ui/window/tool_bar.h"
#include "ui/window/view_bar.h"

#include <QMenuBar>
#include <QSettings>
#include <QToolTip>

namespace ifelab {

void MainWindow::addFileMenu() {
    QMenu* menu = menuBar()->addMenu(tr("&File"));
    menu->addAction(addCommand(
        this, tr("&New"), "new", [this] { files_->openBlank(); }, QKeySequence::New));
    menu->addAction(addCommand(
        this, tr("&Open…"), "open", [this] { files_->askToOpen(); }, QKeySequence::Open));
    QMenu* recent = menu->addMenu(tr("Open &recent"));
    recent->setObjectName("recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { files_->fillRecentMenu(*recent); });
    menu->addAction(addCommand(
        this, tr("&Save"), "save", [this] { files_->save(); }, QKeySequence::Save));
    menu->addAction(addCommand(
        this, tr("Save &as…"), "save as", [this] { files_->saveAs(); }, QKeySequence("Ctrl+Shift+S")));
    menu->addSeparator();
    menu->addAction(addCommand(
        this, tr("&Trace a picture…"), "trace", [this] { files_->askToTrace(); }, QKeySequence("Ctrl+T")));
    QMenu* exports = menu->addMenu(tr("&Export"));
    exports->addAction(addCommand(
        this, tr("The main view as &PNG…"), "export view",
        [this] { exports_->picture([this](const QSize& size) { return stage_->snapshot(size); }, stage_->size()); },
        QKeySequence("Ctrl+E")));
    exports->addAction(addCommand(this, tr("The &shape function as PNG…"), "export shape", [this] {
        exports_->picture([this](const QSize& size) { return inspector_->view().snapshot(size); }, {600, 450});
    }));
    exports->addAction(addCommand(this, tr("The fields as VT&U…"), "export fields", [this] { exports_->fields(); }));
    exports->addAction(
        addCommand(this, tr("The system as &Matrix Market…"), "export system", [this] { exports_->system(); }));
    QAction* series =
        addCommand(this, tr("Every step as a Para&View series…"), "export series", [this] { exports_->series(); });
    QAction* frames =
        addCommand(this, tr("Every step as numbered &frames…"), "export frames", [this] { exports_->framesOfSteps(); });
    exports->addActions({series, frames});
    followScene(workspace_, this, [=](const Scene& scene) {
        series->setEnabled(scene.time.has_value());
        frames->setEnabled(scene.time || scene.mesh.tolerance);
    });
    menu->addSeparator();
    menu->addAction(addCommand(
        this, tr("&Quit"), "quit", [this] { close(); }, QKeySequence("Ctrl+Q")));
}

void MainWindow::addEditMenu() {
    QMenu* menu = menuBar()->addMenu(tr("&Edit"));
    Document& document = workspace_.document();
    QAction* undo = document.history().createUndoAction(this, tr("&Undo"));
    QAction* redo = document.history().createRedoAction(this, tr("&Redo"));
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    menu->addActions({undo, redo});
    menu->addSeparator();
    const auto copying = [this](std::string (*write)(const Reproduction&)) {
        return [this, write] {
            if (exports_->copy(write))
                QToolTip::showText(stage_->mapToGlobal(stage_->rect().center()), tr("Copied"), this, {}, 1500);
        };
    };
    menu->addActions(
        {addCommand(this, tr("Copy as &Python"), "copy python", copying(pythonFor), QKeySequence("Ctrl+Shift+P")),
         addCommand(this, tr("Copy as &command"), "copy command", copying(commandsFor), QKeySequence("Ctrl+Shift+C"))});
    menu->addSeparator();
    menu->addAction(
        addCommand(this, tr("Make an &exact solution"), "exact solution", [&document] { document.makeExact(); }));
    menu->addSeparator();
    menu->addActions(toolBar_->actions());
}

void MainWindow::addViewMenu() {
    QMenu* menu = menuBar()->addMenu(tr("&View"));
    viewBar_->addTo(*menu);
    menu->addSeparator();
    const QStringList studies{tr("Convergence"), tr("Sweep"), tr("Profile")};
    for (int k = 0; k < studies.size(); ++k) {
        const auto kind = static_cast<StudyKind>(k + 1);
        menu->addAction(addCommand(
            this, studies[k], {}, [this, kind] { studies_->toggle(kind); }, Qt::Key_F6 + k));
    }
    menu->addSeparator();
    for (const auto& [text, panel, key] : {std::tuple{tr("Scene panel"), PanelLayout::ScenePanel, Qt::Key_F2},
                                           {tr("Inspector"), PanelLayout::Inspector, Qt::Key_F3}}) {
        QAction* shown = addToggle(
            this, text, {}, [this, panel = panel](bool) { panels_->toggle(panel); }, key);
        connect(panels_, &PanelLayout::arranged, shown,
                [this, shown, panel = panel] { shown->setChecked(panels_->isOpen(panel)); });
        menu->addAction(shown);
    }
    QAction* fill = addToggle(
        this, tr("Inspector fills the window"), "fill", [this](bool on) { inspector_->setFilling(on); }, Qt::Key_F4);
    connect(inspector_, &InspectorPanel::fillingChanged, fill, &QAction::setChecked);
    menu->addActions(
        {fill,
         addCommand(
             this, tr("Next cut cell"), "next cell", [this] { workspace_.inspectNextCutCell(1); }, Qt::Key_N),
         addCommand(
             this, tr("Previous cut cell"), "previous cell", [this] { workspace_.inspectNextCutCell(-1); },
             Qt::Key_B)});
    menu->addSeparator();
    QAction* dark = addToggle(
        this, tr("Dark theme"), "dark",
        [](bool on) {
            QSettings().setValue("dark", on);
            Theme::instance().apply(on, Theme::instance().isPresenting());
        },
        QKeySequence("Ctrl+D"));
    dark->setChecked(Theme::instance().isDark());
    menu->addAction(dark);
    QAction* presentation = addToggle(
        this, tr("Presentation"), "presentation", [this](bool on) { present(on); }, Qt::Key_F5);
    menu->addAction(presentation);
    QAction* leave = addCommand(
        this, tr("Leave the full inspector, or the presentation"), "leave",
        [=] { (fill->isChecked() ? fill : presentation)->trigger(); }, Qt::Key_Escape);
    leave->setEnabled(false); // otherwise the key is the drawing tools'
    for (QAction* mode : {fill, presentation})
        connect(mode, &QAction::toggled, leave,
                [=] { leave->setEnabled(fill->isChecked() || presentation->isChecked()); });
}

void MainWindow::addLearningMenus() {
    QMenu* examples = menuBar()->addMenu(tr("E&xamples"));
    examples->addAction(addCommand(
        this, tr("&Gallery…"), "open gallery",
        [this] {
            auto* gallery = findChild<Gallery*>();
            if (gallery == nullptr) {
                gallery = new Gallery(this);
                connect(gallery, &Gallery::exampleChosen, files_.get(), &Files::openExample);
                connect(gallery, &Gallery::lessonChosen, files_.get(), &Files::openLesson);
            }
            gallery->open();
        },
        QKeySequence("Ctrl+G")));
    examples->addSeparator();
    for (const BuiltIn& example : builtIns("examples")) {
        const Scene scene = readScene(example.toml);
        examples->addAction(addCommand(this, qt(scene.title) + (scene.domain.dimension == 3 ? " (3D)" : ""),
                                       qt("example " + example.name),
                                       [this, name = qt(example.name)] { files_->openExample(name); }));
    }

    addLessonMenu();

    QMenu* help = menuBar()->addMenu(tr("&Help"));
    help->addAction(addCommand(
        this, tr("&Formulas, keys and methods"), "help", [this] { showHelp(this); }, Qt::Key_F1));
    help->addAction(addCommand(this, tr("&About ifelab"), "about", [this] { showAbout(this); }));
}

void MainWindow::addLessonMenu() {
    QMenu* menu = menuBar()->addMenu(tr("&Lessons"));
    for (const BuiltIn& lesson : builtIns("lessons"))
        menu->addAction(addCommand(
            this, QString("%1  %2").arg(menu->actions().size() + 1).arg(qt(lessonHeading(lesson.toml).first)),
            qt("lesson " + lesson.name), [this, name = qt(lesson.name)] { files_->openLesson(name); }));
    menu->addAction(addCommand(this, tr("&Open a lesson file…"), "open lesson", [this] { files_->askToOpen(); }));
    const auto addWhileRunning = [&](QAction* action) {
        action->setEnabled(false); // outside a lesson, the keys belong to the sliders and lists
        connect(&course_, &Course::changed, action, [this, action] { action->setEnabled(course_.isRunning()); });
        menu->addAction(action);
    };
    menu->addSeparator();
    addWhileRunning(addCommand(
        this, tr("&Next step"), "next step", [this] { course_.advance(1); }, Qt::Key_PageDown));
    addWhileRunning(addCommand(
        this, tr("&Previous step"), "previous step", [this] { course_.advance(-1); }, Qt::Key_PageUp));
    menu->addSeparator();
    menu->addAction(addCommand(
        this, tr("&Add this view as a step"), "add step", [this] { captureStep(true); }, QKeySequence("Ctrl+L")));
    addWhileRunning(addCommand(this, tr("&Use this view for the step"), "update step", [this] { captureStep(false); }));
    addWhileRunning(addCommand(this, tr("&Save the lesson…"), "save lesson", [this] { files_->saveLesson(); }));
}

} // namespace ifelab
