#pragma once

#include "ui/document/course.h"
#include "ui/document/recovery.h"
#include "ui/document/workspace.h"

class QMenu;

namespace ifelab {

/// Opening and saving, with the questions that keep work from being lost.
class Files : public QObject {
    Q_OBJECT
public:
    Files(Workspace& workspace, Course& course, QWidget* window);

    /// Opens a scene, a lesson or a picture. Each of these functions asks about unsaved work, and reports its own
    /// errors.
    void open(const QString& path);
    void openExample(const QString& name);
    void openLesson(const QString& fileOrName);
    /// Restores the view that was saved with the present scene, if there is one.
    void restoreView();
    void openBlank();
    void askToOpen();
    /// Makes the interface from a picture, as one edit of the present scene.
    void trace(const QString& path);
    void askToTrace();
    bool save();
    bool saveAs();

    bool saveLesson();

    /// Whether the present scene, the present lesson or both may go: they are saved, or the user says so.
    bool maySceneGo();
    bool mayLessonGo();
    bool mayDiscard() { return mayLessonGo() && maySceneGo(); }
    /// Removes the copy for recovery, at an exit that the user has agreed to.
    void forgetDraft() { recovery_.discard(); }
    /// Asks about work that a crashed window left.
    void offerRecovery();
    void fillRecentMenu(QMenu& menu);

signals:
    void lessonOpened(const ifelab::Lesson& lesson, const QString& path);

private:
    void show(const Scene& scene, const QString& path);
    bool saveTo(const QString& path);
    bool askToSave(const QString& question, bool (Files::*store)());

    Workspace& workspace_;
    Document& document_;
    Course& course_;
    QWidget* window_;
    Recovery recovery_;
};

} // namespace ifelab
