#include "ui/document/course.h"

#include "core/base/files.h"

namespace ifelab {

void Course::start(const Lesson& lesson, int place, const QString& path) {
    lesson_ = saved_ = lesson;
    place_ = place;
    path_ = path;
    earlier_.clear();
    emit changed();
    advance(0);
}

void Course::advance(int steps) {
    if (place_ + steps < 0 || place_ + steps >= countOf(lesson_.steps))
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
    emit changed();
}

void Course::undo() {
    std::tie(lesson_, place_) = earlier_.back();
    earlier_.pop_back();
    advance(0);
}

void Course::save(const QString& path) {
    const std::string text = writeLesson(lesson_);
    readLesson(text); // rather no file than one that will not open
    writeAtomically(path.toStdString(), text);
    saved_ = lesson_;
    path_ = path;
    emit changed();
}

} // namespace ifelab
