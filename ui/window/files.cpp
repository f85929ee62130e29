#include "ui/window/files.h"

#include "core/editing/edits.h"
#include "core/editing/interface_edits.h"
#include "core/files/files.h"
#include "core/scene/examples.h"
#include "core/solution/load.h"
#include "ui/style/dialogs.h"
#include "ui/style/widgets.h"
#include "ui/tracing/picture_file.h"
#include "ui/tracing/trace_dialog.h"

#include "core/editing/region_edits.h"
#include <QDateTime>
#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>
#include <variant>

namespace ifelab {
namespace {

void remember(const QString& path) {
    constexpr int kept = 10;
    QStringList recent = QSettings().value("recent").toStringList();
    recent.removeAll(path);
    recent.prepend(path);
    QSettings().setValue("recent", QStringList(recent.mid(0, kept)));
    QSettings().setValue("folder", QFileInfo(path).path());
}

} // namespace

Files::Files(Workspace& workspace, Course& course, QWidget* window)
    : workspace_(workspace), document_(workspace.document()), course_(course), window_(window), recovery_(document_) {}

void Files::show(const Scene& scene, const QString& path) {
    course_.finish();
    document_.reset(scene, path);
    restoreView();
}

void Files::restoreView() {
    attempt(window_, tr("The scene is open, but not the view that was saved with it."), [this] {
        if (document_.path().isEmpty())
            return;
        if (const std::optional<View> view =
                readSavedView(readTextFile(document_.path().toStdString()), document_.scene()))
            workspace_.setView(*view);
    });
}

void Files::open(const QString& path) {
    if (namesPicture(path))
        return trace(path);
    const QString absolute = QFileInfo(path).absoluteFilePath();
    attempt(window_, tr("%1 could not be opened.").arg(QFileInfo(path).fileName()), [&] {
        const auto read = [&] {
            const std::string text = readTextFile(absolute.toStdString());
            using Content = std::variant<Scene, Lesson>;
            return isLesson(text) ? Content(loadLesson(absolute.toStdString())) : Content(sceneFromText(text));
        };
        read(); // a mistake in it is told before any question
        if (!mayDiscard())
            return;
        if (const auto content = read();
            std::holds_alternative<Scene>(content)) // the answer may have saved to this very file
            show(std::get<Scene>(content), absolute);
        else
            emit lessonOpened(std::get<Lesson>(content), absolute);
        remember(absolute);
    });
}

void Files::openExample(const QString& name) {
    if (!mayDiscard())
        return;
    const std::string text = builtInText(name.toStdString(), "examples");
    show(readScene(text), {});
    if (const std::optional<View> view = readSavedView(text, document_.scene()))
        workspace_.setView(*view);
}

void Files::openLesson(const QString& fileOrName) {
    if (namesFile(fileOrName.toStdString()))
        return open(fileOrName);
    attempt(window_, tr("The lesson could not be opened."), [&] {
        if (const Lesson lesson = loadLesson(fileOrName.toStdString()); mayDiscard())
            emit lessonOpened(lesson, {});
    });
}

void Files::openBlank() {
    Scene scene;
    scene.interface.levelSet = "x^2 + y^2 - 0.3";
    scene.sides[Plus].beta = "10";
    if (mayDiscard())
        show(withExactSolution(scene), {});
}

void Files::askToOpen() {
    const QString path =
        QFileDialog::getOpenFileName(window_, tr("Open a scene or a lesson"), QSettings().value("folder").toString(),
                                     tr("Scenes and lessons (*.toml);;All files (*)"));
    if (!path.isEmpty())
        open(path);
}

void Files::trace(const QString& path) {
    attempt(window_, tr("%1 could not be traced.").arg(QFileInfo(path).fileName()), [&] {
        document_.commitTyping();
        TraceDialog dialog(readPictureFile(path), document_.scene().domain, window_);
        if (dialog.exec() != QDialog::Accepted)
            return;
        workspace_.setPlayground({});
        document_.transform(tr("Trace a picture"), [&](Scene scene) {
            scene.domain = dialog.trace().domain;
            return dialog.trace().levels.empty() ? withCurves(std::move(scene), dialog.trace().curves)
                                                 : withTracedRegions(std::move(scene), dialog.trace().levels);
        });
    });
}

void Files::askToTrace() {
    const QString path =
        QFileDialog::getOpenFileName(window_, tr("Trace a picture"), QSettings().value("pictures").toString(),
                                     tr("Pictures (*.png *.jpg *.jpeg *.svg);;All files (*)"));
    if (path.isEmpty())
        return;
    QSettings().setValue("pictures", QFileInfo(path).path());
    trace(path);
}

bool Files::saveTo(const QString& path) {
    return !path.isEmpty() &&
           attempt(window_, tr("The scene was not saved. It is still open, and any older file is unchanged."), [&] {
               document_.save(path, workspace_.view());
               remember(path);
           });
}

bool Files::save() {
    return document_.path().isEmpty() ? saveAs() : saveTo(document_.path());
}

bool Files::saveAs() {
    return saveTo(askSavePath(window_, tr("Save the scene"),
                              document_.path().isEmpty() ? "scene.toml" : document_.path(), {tr("Scenes (*.toml)")}));
}

bool Files::saveLesson() {
    const QString path =
        askSavePath(window_, tr("Save the lesson"), course_.path().isEmpty() ? "lesson.toml" : course_.path(),
                    {tr("Lessons (*.toml)")});
    return !path.isEmpty() &&
           attempt(window_, tr("The lesson was not saved. It is still open, and any older file is unchanged."), [&] {
               course_.save(path);
               remember(path);
           });
}

bool Files::askToSave(const QString& question, bool (Files::*store)()) {
    const QMessageBox::StandardButton answer =
        QMessageBox::question(window_, tr("Unsaved changes"), question,
                              QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && (this->*store)());
}

bool Files::maySceneGo() {
    document_.commitTyping();
    return !document_.isModified() ||
           askToSave(tr("The scene has changes that are not saved. Save them?"), &Files::save);
}

bool Files::mayLessonGo() {
    return !course_.isModified() ||
           askToSave(tr("The lesson has changes that are not saved. Save them?"), &Files::saveLesson);
}

void Files::offerRecovery() {
    const std::optional<Recovery::Draft> draft = Recovery::findOrphan();
    if (!draft)
        return;
    QMessageBox box(QMessageBox::Question, tr("Unsaved work"),
                    tr("ifelab ended with work that was not saved, on %1. Open it again?")
                        .arg(QLocale().toString(QFileInfo(draft->file).lastModified(), QLocale::ShortFormat)),
                    QMessageBox::Open | QMessageBox::Discard | QMessageBox::Ignore, window_);
    box.setDefaultButton(QMessageBox::Open);
    box.setEscapeButton(QMessageBox::Ignore);
    box.button(QMessageBox::Ignore)->setText(tr("Ask next time"));
    const int answer = box.exec();
    if (answer == QMessageBox::Open) {
        course_.finish();
        document_.reset(draft->scene, draft->path);
        document_.history().resetClean();
        recovery_.update();
    }
    if (answer != QMessageBox::Ignore)
        QFile::remove(draft->file);
}

void Files::fillRecentMenu(QMenu& menu) {
    menu.clear();
    for (const QString& path : QSettings().value("recent").toStringList())
        menu.addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
    if (menu.isEmpty())
        menu.addAction(tr("None yet"))->setEnabled(false);
}

} // namespace ifelab
