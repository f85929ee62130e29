#include "ui/panels/lesson_bar.h"

#include "ui/style/widgets.h"

#include <QPushButton>
#include <QRegularExpression>

namespace ifelab {

LessonBar::LessonBar()
    : title_(makeLabel({}, "heading", "lesson title")), text_(makeLabel({}, "", "lesson text")),
      back_(makeTransientButton(tr("Back"))), next_(makeTransientButton(tr("Next"), "lesson next")) {
    setRole(this, "lesson-bar");
    back_->setToolTip(tr("The step before (Page Up)"));
    next_->setToolTip(tr("The next step (Page Down)"));
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QToolButton* close = makeButton("✕", tr("Leave the lesson, and keep its scene"), "lesson close");
    QVBoxLayout* column = makeColumn(this, 6, 2);
    QHBoxLayout* header = makeRow({title_, back_, next_, close});
    header->setStretch(0, 1);
    column->addLayout(header);
    column->addWidget(text_);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    connect(back_, &QPushButton::clicked, this, [this] { advance(-1); });
    connect(next_, &QPushButton::clicked, this, [this] { advance(1); });
    connect(close, &QToolButton::clicked, this, &LessonBar::finish);
    hide();
}

void LessonBar::start(Lesson lesson, int step) {
    lesson_ = std::move(lesson);
    step_ = step;
    show();
    emit runningChanged(true);
    advance(0);
}

void LessonBar::finish() {
    lesson_ = {};
    hide();
    emit runningChanged(false);
}

void LessonBar::advance(int steps) {
    if (step_ + steps < 0 || step_ + steps >= countOf(lesson_.steps))
        return;
    step_ += steps;
    const LessonStep& now = lesson_.steps[step_];
    title_->setText(
        tr("%1  (%2 of %3)").arg(qt(lesson_.title), QString::number(step_ + 1), QString::number(lesson_.steps.size())) +
        (now.title.empty() ? "" : ":  " + qt(now.title)));
    static const QRegularExpression lineBreak("(?<!\n)\n(?!\n)"); // a file's lines are reflowed, but not its paragraphs
    text_->setText(qt(now.text).replace(lineBreak, " "));
    back_->setEnabled(step_ > 0);
    next_->setEnabled(step_ + 1 < countOf(lesson_.steps));
    emit stepChosen(now);
}

} // namespace ifelab
