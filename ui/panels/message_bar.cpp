#include "ui/panels/message_bar.h"

#include "core/solution/edits.h"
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
    connect(button_, &QPushButton::clicked, this,
            [this] { workspace_.document().replace(button_->text(), remedy_.value_or(workspace_.scene())); });
    retry_.setSingleShot(true);
    retry_.setInterval(50);
    connect(&retry_, &QTimer::timeout, this, &MessageBar::refresh);
    hide();
}

void MessageBar::offer(const QString& label, const Scene& remedy) {
    button_->setText(label);
    remedy_ = remedy;
}

void MessageBar::offerFinerMesh() {
    Scene finer = workspace_.scene();
    finer.mesh.n *= 2;
    offer(tr("Refine to n = %1").arg(finer.mesh.n), finer);
}

void MessageBar::offerFor(const Error& error) {
    if (!source_.isCurrent())
        return;
    const Model& model = source_.result()->model;
    const Method& method = *model.setup.settings.method;
    Needs withoutJumps = model.setup.needs;
    withoutJumps.valueJump = withoutJumps.fluxJump = false;
    const auto able = std::find_if(methods().rbegin(), methods().rend(), [&](const Method& other) {
        return obstacle(other, model.setup.needs).empty() &&
               (other.name == MethodChoice{}.name || model.setup.needs.polygons);
    });
    if (obstacle(method, model.setup.needs).empty()) {
        if (error.key() == "mesh.n" && error.cause().find("finer") != std::string::npos)
            offerFinerMesh();
    } else if (obstacle(method, withoutJumps).empty()) {
        offer(tr("Use a solution without jumps"), withExactSolution(workspace_.scene()));
    } else if (&source_ == &workspace_.primary() && able != methods().rend()) {
        Scene other = workspace_.scene();
        other.method = switchedTo({method.name, other.method.degree, {}}, able->name, other.domain.dimension);
        offer(tr("Use %1").arg(qt(able->name)), other);
    }
}

void MessageBar::refresh() {
    // A bar that came or went during a drag would resize the view under the pointer.
    if (QGuiApplication::mouseButtons() != Qt::NoButton &&
        qobject_cast<QOpenGLWidget*>(QApplication::focusWidget()) != nullptr)
        return retry_.start();
    QStringList lines;
    remedy_.reset();
    const std::optional<Error> error = source_.error();
    const bool isSecond = &source_ == &workspace_.secondary();
    const bool sharedWithFirst =
        isSecond && error && workspace_.primary().error() && error->cause() == workspace_.primary().error()->cause();
    if (error && !isShownElsewhere_(*error) && !sharedWithFirst) {
        lines << qt(error->key() == "method.name" ? error->cause() : error->what());
        offerFor(*error);
    }
    if (const std::shared_ptr<const Result>& result = source_.result(); !error && result) {
        const std::vector<Notice>& warnings = result->warnings();
        for (std::size_t k = isSecond ? result->model.warnings.size() : 0; k < warnings.size(); ++k) {
            lines << qt(warnings[k].message);
            if (warnings[k].message.find("Try mesh.n") != std::string::npos)
                offerFinerMesh();
        }
    }
    setRole(this, error ? "error-bar" : "warning-bar");
    text_->setText((isSecond ? tr("On the right: ") : QString()) + lines.join('\n'));
    button_->setVisible(remedy_.has_value());
    setVisible(!lines.empty());
}

} // namespace ifelab
