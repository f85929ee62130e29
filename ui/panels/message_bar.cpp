#include "ui/panels/message_bar.h"

#include "core/solution/remedies.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QOpenGLWidget>
#include <QPushButton>

namespace ifelab {

MessageBar::MessageBar(Workspace& workspace, LiveSolve& source, std::function<bool(const Error&)> isShownElsewhere)
    : workspace_(workspace), source_(source), isShownElsewhere_(std::move(isShownElsewhere)),
      text_(makeLabel({}, "", "message")), button_(makeTransientButton({}, "remedy")) {
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    QHBoxLayout* row = makeRow({text_, button_}, this);
    row->setStretch(0, 1);
    row->setContentsMargins(8, 4, 6, 4);
    connect(&source, &LiveSolve::stateChanged, this, &MessageBar::refresh);
    connect(button_, &QPushButton::clicked, this, [this] {
        workspace_.document().transform(button_->text(), [remedy = *remedy_](const Scene& scene) {
            return remedied(scene, remedy).value_or(scene);
        });
    });
    retry_.setSingleShot(true);
    retry_.setInterval(50);
    connect(&retry_, &QTimer::timeout, this, &MessageBar::refresh);
    hide();
}

void MessageBar::offer(const std::vector<Remedy>& remedies) {
    const QStringList labels{
        tr("Refine the mesh"), tr("Coarsen the mesh"),       tr("Lower the degree"),      tr("Use %1"),
        tr("Raise %1"),        tr("Make an exact solution"), tr("Remove the unused data")};
    for (const Remedy& remedy : remedies) {
        if (remedy_ || &source_ != &workspace_.primary() || !remedied(workspace_.scene(), remedy))
            continue;
        remedy_ = remedy;
        button_->setText(QString(labels[remedy.kind]).replace("%1", qt(remedy.subject)));
    }
}

void MessageBar::refresh() {
    // A bar that came or went during a drag would resize the view under the pointer.
    if (QGuiApplication::mouseButtons() != Qt::NoButton &&
        qobject_cast<QOpenGLWidget*>(QApplication::focusWidget()) != nullptr)
        return retry_.start();
    QStringList lines;
    remedy_.reset();
    const std::optional<Fault> error = source_.error();
    const bool isSecond = &source_ == &workspace_.secondary();
    const bool sharedWithFirst =
        isSecond && error && workspace_.primary().error() && error->cause() == workspace_.primary().error()->cause();
    if (error && !isShownElsewhere_(*error) && !sharedWithFirst) {
        lines << qt(error->key() == "method.name" ? error->cause() : error->what());
        offer(error->help.remedies);
    }
    if (const std::shared_ptr<const Result>& result = source_.result(); !error && result) {
        const std::vector<Notice>& warnings = result->warnings();
        for (std::size_t k = isSecond ? result->model.warnings.size() : 0; k < warnings.size(); ++k) {
            lines << qt(warnings[k].message);
            offer(warnings[k].help.remedies);
        }
    }
    setRole(this, error ? "error-bar" : "warning-bar");
    text_->setText((isSecond ? tr("On the right: ") : QString()) + lines.join('\n'));
    button_->setVisible(remedy_.has_value());
    setVisible(!lines.empty());
}

} // namespace ifelab
