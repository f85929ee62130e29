#include "ui/document/course.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/files/files.h"
#include "core/scene/comments.h"
#include "core/scene/examples.h"

namespace ifelab {

std::string Course::following() const {
    return namesFile(lesson_.next) ? (std::filesystem::path(path_.toStdString()).parent_path() / lesson_.next).string()
                                   : lesson_.next;
}

void Course::start(const Lesson& lesson, int place, const QString& path) {
    lesson_ = saved_ = lesson;
    place_ = place;
    path_ = path;
    earlier_.clear();
    authored_ = false;
    emit changed();
    advance(0);
}

void Course::advance(int steps) {
    if (place_ + steps < 0 || place_ + steps >= countOf(lesson_.steps) || (steps != 0 && !mayLeaveStep_()))
        return;
    place_ += steps;
    lastKind_.clear();
    emit changed();
    emit stepChosen();
}

void Course::edit(const std::function<void(Lesson&, int&)>& change, const QString& kind) {
    if ((std::exchange(lastKind_, kind) != kind || kind.isEmpty()) && isRunning())
        earlier_.emplace_back(lesson_, place_);
    change(lesson_, place_);
    authored_ = true;
    emit changed();
}

void Course::undo() {
    std::tie(lesson_, place_) = earlier_.back();
    earlier_.pop_back();
    advance(0);
}

void Course::save(const QString& path) {
    const std::string text = withCommentsOfFile(path_.toStdString(), writeLesson(lesson_));
    readLesson(text); // rather no file than one that will not open
    if (text.size() > limits::fileBytes)
        throw badInput("steps", "the lesson is too large for one file. Delete some steps, or simplify their drawings.");
    writeAtomically(path.toStdString(), text);
    saved_ = lesson_;
    path_ = path;
    emit changed();
}

} // namespace ifelab
