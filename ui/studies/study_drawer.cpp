#include "ui/studies/study_drawer.h"

#include "ui/style/widgets.h"

#include <QStackedWidget>

namespace ifelab {

StudyDrawer::StudyDrawer(Workspace& workspace)
    : workspace_(workspace), convergence_(new ConvergencePanel(workspace)), sweep_(new SweepPanel(workspace)),
      profile_(new ProfilePanel(workspace)), stack_(new QStackedWidget), bar_(new QWidget),
      readout_(makeLabel({}, "note", "readout")),
      buttons_{makeButton(tr("Convergence"), tr("Errors under refinement, for several methods"), "open convergence"),
               makeButton(tr("Sweep"), tr("The error or a condition number against any value"), "open sweep"),
               makeButton(tr("Profile"), tr("The solution along a line"), "open profile")} {
    for (QWidget* panel : std::initializer_list<QWidget*>{convergence_, sweep_, profile_})
        stack_->addWidget(panel);
    readout_->setWordWrap(false);
    readout_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    readout_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QHBoxLayout* row = makeRow({buttons_[0], buttons_[1], buttons_[2], readout_}, bar_);
    row->setStretch(3, 1);
    row->setContentsMargins(4, 2, 6, 2);
    for (int k = 0; k < countOf(buttons_); ++k) {
        buttons_[k]->setCheckable(true);
        connect(buttons_[k], &QToolButton::clicked, this, [this, k] { toggle(static_cast<StudyKind>(k + 1)); });
    }
    makeColumn(this, 0, 0)->addWidget(stack_);
    connect(&workspace, &Workspace::profileLineChanged, this, [this] {
        if (workspace_.profileLine() && kind_ != StudyKind::Profile)
            open(StudyKind::Profile);
    });
    open(StudyKind::None);
}

void StudyDrawer::open(StudyKind kind) {
    const bool wasOpen = std::exchange(kind_, kind) != StudyKind::None;
    const int index = static_cast<int>(kind) - 1;
    for (int k = 0; k < countOf(buttons_); ++k)
        buttons_[k]->setChecked(k == index);
    if (index >= 0)
        stack_->setCurrentIndex(index);
    if (kind != StudyKind::Profile && workspace_.profileLine())
        workspace_.setProfileLine({});
    if (wasOpen != (index >= 0))
        emit openedOrClosed();
}

void StudyDrawer::toggle(StudyKind kind) {
    open(kind == kind_ ? StudyKind::None : kind);
    auto* panel = static_cast<StudyPanel*>(stack_->currentWidget());
    if (kind_ != StudyKind::None && panel != profile_ && !panel->isCurrent())
        panel->run();
}

void StudyDrawer::showControls(bool shown) {
    for (StudyPanel* panel : findChildren<StudyPanel*>())
        panel->showControls(shown);
}

void StudyDrawer::describe(LessonStep& step) const {
    step.study = kind_;
    if (kind_ == StudyKind::Convergence)
        convergence_->describe(step);
    if (kind_ == StudyKind::Sweep)
        sweep_->describe(step);
}

void StudyDrawer::follow(const LessonStep& step) {
    open(step.study);
    if (step.study == StudyKind::Convergence)
        convergence_->follow(step);
    if (step.study == StudyKind::Sweep)
        sweep_->follow(step);
}

/// A number cut short would be misread, so whole fields are left out, from the left. Two spaces or more part them.
void StudyDrawer::setReadout(const QString& text) {
    QString shown = text;
    while (!shown.isEmpty() && readout_->fontMetrics().horizontalAdvance(shown) > readout_->contentsRect().width())
        shown = shown.section("  ", 1).trimmed();
    readout_->setText(shown);
}

} // namespace ifelab
