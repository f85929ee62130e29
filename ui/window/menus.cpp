// The menus of MainWindow.

#include "core/scene/examples.h"
#include "core/scene/scene_file.h"
#include "core/solution/edits.h"
#include "ui/panels/inspector_panel.h"
#include "ui/panels/lesson_bar.h"
#include "ui/panels/scene_panel.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/exports.h"
#include "ui/window/files.h"
#include "ui/window/gallery.h"
#include "ui/window/help.h"
#include "ui/window/main_window.h"
#include "ui/window/tool_bar.h"
#include "ui/window/view_bar.h"

#include <QInputDialog>
#include <QMenuBar>
#include <QSettings>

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
    QMenu* exports = menu->addMenu(tr("&Export"));
    exports->addAction(addCommand(
        this, tr("The main view as &PNG…"), "export view",
        [this] { exports_->picture([this](const QSize& size) { return stage_->snapshot(size); }, stage_->size()); },
        QKeySequence("Ctrl+E")));
    exports->addAction(addCommand(this, tr("The &shape function as PNG…"), "export shape", [this] {
        exports_->picture([this](const QSize& size) { return inspector_->view().snapshot(size); }, {600, 450});
    }));
    exports->addAction(addCommand(this, tr("The fields as &VTU…"), "export fields", [this] { exports_->fields(); }));
    exports->addAction(
        addCommand(this, tr("The system as &Matrix Market…"), "export system", [this] { exports_->system(); }));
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
    menu->addAction(addCommand(this, tr("Make an &exact solution"), "exact solution",
                               [&document] { document.transform(tr("Make an exact solution"), withExactSolution); }));
    menu->addAction(addCommand(this, tr("&Title…"), "title", [this, &document] {
        bool accepted = false;
        const QString title = QInputDialog::getText(this, tr("Title"), tr("The scene's title:"), QLineEdit::Normal,
                                                    qt(document.scene().title), &accepted);
        if (accepted)
            document.edit(tr("Change the title"), [&](Scene& scene) { scene.title = title.trimmed().toStdString(); });
    }));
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
            this, studies[k], {}, [this, kind] { studies_->open(studies_->kind() == kind ? StudyKind::None : kind); },
            Qt::Key_F6 + k));
    }
    menu->addSeparator();
    for (const auto& [text, panel, key] :
         {std::tuple<QString, QWidget*, Qt::Key>{tr("Scene panel"), scenePanel_, Qt::Key_F2},
          {tr("Inspector"), inspector_, Qt::Key_F3}}) {
        QAction* shown = addToggle(
            this, text, {}, [panel = panel](bool on) { panel->setVisible(on); }, key);
        shown->setChecked(true);
        menu->addAction(shown);
    }
    QAction* dark = addToggle(
        this, tr("Dark theme"), "dark",
        [](bool on) {
            QSettings().setValue("dark", on);
            Theme::instance().apply(on, Theme::instance().isPresenting());
        },
        QKeySequence("Ctrl+D"));
    dark->setChecked(Theme::instance().isDark());
    menu->addAction(dark);
    menu->addAction(addToggle(
        this, tr("Presentation"), "presentation", [this](bool on) { present(on); }, Qt::Key_F5));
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

    QMenu* lessons = menuBar()->addMenu(tr("&Lessons"));
    for (const BuiltIn& lesson : builtIns("lessons"))
        lessons->addAction(addCommand(
            this, QString("&%1  %2").arg(lessons->actions().size() + 1).arg(qt(lessonHeading(lesson.toml).first)),
            qt("lesson " + lesson.name), [this, name = qt(lesson.name)] { files_->openLesson(name); }));
    lessons->addSeparator();
    for (const auto& [text, name, steps, key] : {std::tuple{tr("&Next step"), "next step", 1, Qt::Key_PageDown},
                                                 {tr("&Previous step"), "previous step", -1, Qt::Key_PageUp}}) {
        QAction* move = addCommand(
            this, text, name, [this, steps = steps] { lessonBar_->advance(steps); }, key);
        move->setEnabled(false); // outside a lesson, the keys belong to the sliders and lists
        connect(lessonBar_, &LessonBar::runningChanged, move, &QAction::setEnabled);
        lessons->addAction(move);
    }
    lessons->addAction(addCommand(this, tr("&Open a lesson file…"), "open lesson", [this] { files_->askToOpen(); }));

    QMenu* help = menuBar()->addMenu(tr("&Help"));
    help->addAction(addCommand(
        this, tr("&Formulas, keys and methods"), "help", [this] { showHelp(this); }, Qt::Key_F1));
    help->addAction(addCommand(this, tr("&About ifelab"), "about", [this] { showAbout(this); }));
}

} // namespace ifelab
