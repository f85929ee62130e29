#pragma once

#include "core/lesson/lesson.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace ifelab {

/// The words of a lesson's present step, and the buttons that move through it.
class LessonBar : public QFrame {
    Q_OBJECT
public:
    LessonBar();

    void start(Lesson lesson, int step);
    void finish();
    /// Does nothing past either end.
    void advance(int steps);
    int step() const { return step_; }
    const Lesson& lesson() const { return lesson_; }

signals:
    void runningChanged(bool running);

    void stepChosen(const ifelab::LessonStep& step);

private:
    Lesson lesson_;
    int step_ = 0;
    QLabel* title_;
    QLabel* text_;
    QPushButton* back_;
    QPushButton* next_;
};

} // namespace ifelab
