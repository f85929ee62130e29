#pragma once

#include "core/lesson/lesson.h"

#include <QObject>
#include <functional>

namespace ifelab {

/// The lesson that the user is following or writing, and the step that they are at. It has its own history of edits.
class Course : public QObject {
    Q_OBJECT
public:
    bool isRunning() const { return !lesson_.steps.empty(); }
    const Lesson& lesson() const { return lesson_; }
    int place() const { return place_; }
    const LessonStep& step() const { return lesson_.steps.at(place_); }
    const QString& path() const { return path_; }
    bool isModified() const { return isRunning() && lesson_ != saved_; }

    /// Whether the lesson has been edited since it was started, even if it was then saved.
    bool isAuthored() const { return authored_; }
    /// The built-in lesson or the file to go on with. Empty if there is none.
    std::string following() const;
    /// The guard is asked before each move to another step, and may forbid it.
    void setGuard(std::function<bool()> mayLeaveStep) { mayLeaveStep_ = std::move(mayLeaveStep); }

    void start(const Lesson& lesson, int place = 0, const QString& path = {});
    void finish() { start({}); }
    /// Does nothing past either end.
    void advance(int steps);

    /// `change` may move the place too. Consecutive edits of one `kind` that is not empty are undone together.
    void edit(const std::function<void(Lesson& lesson, int& place)>& change, const QString& kind = {});
    bool canUndo() const { return !earlier_.empty(); }
    void undo();
    /// Throws Error, and then leaves the file as it was.
    void save(const QString& path);

signals:
    void changed();
    /// Sent when another step is to be shown.
    void stepChosen();

private:
    Lesson lesson_;
    Lesson saved_;
    int place_ = 0;
    QString path_;
    std::vector<std::pair<Lesson, int>> earlier_;
    QString lastKind_;
    bool authored_ = false;
    std::function<bool()> mayLeaveStep_ = [] { return true; };
};

} // namespace ifelab
