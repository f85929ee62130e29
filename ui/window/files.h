#pragma once

#include "core/lesson/lesson.h"
#include "ui/document/recovery.h"

class QMenu;

namespace ifelab {

/// Opening and saving, with the questions that keep work from being lost.
class Files : public QObject {
    Q_OBJECT
public:
    Files(Document& document, QWidget* window);

    /// A scene or a lesson. Each of these asks about unsaved work, and reports its own errors.
    void open(const QString& path);
    void openExample(const QString& name);
    void openLesson(const QString& name);
    void openBlank();
    void askToOpen();
    bool save();
    bool saveAs();

    /// Whether the present scene may go: it is saved, or the user says so.
    bool mayDiscard();
    /// For an exit that the user has agreed to.
    void forgetDraft() { recovery_.discard(); }
    /// Asks about work that a crashed window left.
    void offerRecovery();
    void fillRecentMenu(QMenu& menu);

signals:

    void sceneOpened();
    void lessonOpened(const ifelab::Lesson& lesson);

private:
    void show(const Scene& scene, const QString& path);
    bool saveTo(const QString& path);

    Document& document_;
    QWidget* window_;
    Recovery recovery_;
};

} // namespace ifelab
