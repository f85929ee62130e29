#include "ui/panels/message_bar.h"

#include "core/editing/remedies.h"
#include "core/mesh/generate.h"
#include "ui/panels/formula_field.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

namespace ifelab {
namespace {

/// To the digit that tells one cell from the next.
QString roundedPlace(const Place& place, const Scene& scene) {
    const double h = boxOf(scene.domain).longestSide() / std::max(1, scene.mesh.squares());
    const int decimals =
        h > 0 && std::isfinite(h) ? std::clamp(static_cast<int>(std::ceil(-std::log10(h / 3))), 0, 12) : 3;
    QStringList numbers;
    for (int axis = 0; axis < place.dimension; ++axis)
        numbers << QString::number(std::round(place.at[axis] * std::pow(10, decimals)) / std::pow(10, decimals) + 0.0,
                                   'g', 12)
                       .replace('-', "−");
    return "(" + numbers.join(", ") + ")";
}

QString labelOfRemedy(const Remedy& remedy, const Scene& scene) {
    switch (remedy.kind) {
    case Remedy::FinerMesh:
        return MessageBar::tr("Refine everywhere");
    case Remedy::CoarserMesh:
        return MessageBar::tr("Coarsen the mesh");
    case Remedy::LowerDegree:
        return MessageBar::tr("Lower the degree");
    case Remedy::UseMethod:
        return MessageBar::tr("Use %1").arg(qt(findMethod(remedy.subject).title));
    case Remedy::RaiseOption:
        return MessageBar::tr("Raise the %1").arg(wordsForKey("method." + remedy.subject, scene.method.name).toLower());
    case Remedy::Refine:
        return MessageBar::tr("Refine where needed");
    case Remedy::StopRefining:
        return MessageBar::tr("Do not refine");
    case Remedy::MoreUnknowns:
        return MessageBar::tr("Allow more unknowns");
    case Remedy::ChooseSteps:
        return MessageBar::tr("Choose the steps");
    case Remedy::MakeExact:
        return MessageBar::tr("Make an exact solution");
    case Remedy::DropUnusedData:
        return MessageBar::tr("Remove the unused data");
    case Remedy::AddParameter:
        return MessageBar::tr("Make %1 a parameter").arg(qt(remedy.subject));
    }
    return {};
}

} // namespace

MessageBar::MessageBar(Workspace& workspace, LiveSolve& source)
    : workspace_(workspace), source_(source),
      text_(makeLabel({}, "", "message")), buttons_{makeTransientButton({}, "remedy"),
                                                    makeTransientButton({}, "second remedy")} {
    text_->setTextFormat(Qt::RichText);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::LinksAccessibleByMouse |
                                   Qt::LinksAccessibleByKeyboard);
    text_->setFocusPolicy(Qt::TabFocus);
    QHBoxLayout* row = makeRow({text_}, this);
    row->setStretch(0, 1);
    row->setContentsMargins(8, 4, 6, 4);
    QVBoxLayout* column = makeColumn(nullptr, 0, 2);
    row->addLayout(column);
    for (std::size_t k = 0; k < buttons_.size(); ++k) {
        column->addWidget(buttons_[k]);
        connect(buttons_[k], &QPushButton::clicked, this, [this, k] { apply(k); });
    }
    connect(text_, &QLabel::linkActivated, this, [this](const QString& index) {
        workspace_.inspectAt(places_.at(index.toUInt()));
        workspace_.zoomToCell();
    });
    connect(&source, &LiveSolve::stateChanged, this, &MessageBar::reconsider);
    connect(&workspace.player(), &Player::playingChanged, this, &MessageBar::reconsider);
    hide();
}

Scene MessageBar::ownScene() const {
    Scene scene = workspace_.scene();
    if (isSecond())
        scene.method = workspace_.comparison().value_or(scene.method);
    return scene;
}

void MessageBar::apply(std::size_t index) {
    if (index >= remedies_.size()) // the click outlived its button
        return;
    const Remedy remedy = remedies_.at(index); // settling may renew the list
    const QString label = buttons_.at(index)->text();
    workspace_.document().commitTyping();
    Scene cured = remedied(ownScene(), remedy).value_or(ownScene());
    if (isSecond())
        workspace_.setComparison(std::exchange(cured.method, workspace_.scene().method));
    workspace_.document().edit(label, [&](Scene& scene) { scene = cured; });
}

void MessageBar::offer(const std::vector<Remedy>& remedies) {
    for (const Remedy& remedy : remedies)
        if (remedies_.size() < buttons_.size() && remedied(ownScene(), remedy) &&
            (remedies_.empty() || remedies_[0].kind != remedy.kind))
            remedies_.push_back(remedy);
}

QString MessageBar::lineFor(const std::string& key, const std::string& finding, const Help& help) {
    const Scene scene = ownScene();
    QString line = ((key.empty() || key == "method.name" ? QString() : wordsForKey(key, scene.method.name) + ": ") +
                    inScreenWords(finding, scene.method.name))
                       .toHtmlEscaped();
    if (help.place) {
        line.replace(qt(help.place->text()),
                     QString("<a href='%1'>%2</a>").arg(places_.size()).arg(roundedPlace(*help.place, scene)));
        places_.push_back(help.place->at);
    }
    offer(help.remedies);
    return line;
}

/// The list of methods already shows which of them can take the scene.
std::string MessageBar::findingOf(const Fault& error) const {
    if (error.key() != "method.name" || !source_.isCurrent())
        return error.cause();
    const Setup& setup = source_.result()->model.setup;
    const std::string reason = obstacle(*setup.settings.method, setup.needs);
    return reason.empty() ? error.cause() : setup.settings.method->title + " " + reason + ".";
}

void MessageBar::refresh() {
    if (workspace_.player().isPlaying() && !source_.error() &&
        property("role") != "error-bar") // a warning that came and went would shake the picture
        return;
    QStringList lines;
    remedies_.clear();
    places_.clear();
    const std::optional<Fault> error = source_.error();
    const bool sharedWithFirst =
        isSecond() && error && workspace_.primary().error() && error->cause() == workspace_.primary().error()->cause();
    if (error && !FormulaField::anyShows(*window(), *error) && !sharedWithFirst)
        lines << lineFor(error->key(), findingOf(*error), error->help);
    const auto isSaidOfFirst = [&](const Notice& warning) {
        const std::shared_ptr<const Result>& first = workspace_.primary().measured();
        return isSecond() && first && std::ranges::count(first->warnings(), warning.message, &Notice::message) > 0;
    };
    for (const Notice& warning : !error && source_.measured() ? source_.measured()->warnings() : std::vector<Notice>())
        if (!isSaidOfFirst(warning))
            lines << lineFor(warning.key, warning.finding, warning.help);
    setRole(this, error ? "error-bar" : "warning-bar");
    text_->setText((isSecond() ? tr("On the right: ") : QString()) + lines.join("<br>"));
    for (std::size_t k = 0; k < buttons_.size(); ++k) {
        buttons_[k]->setText(k < remedies_.size() ? labelOfRemedy(remedies_[k], ownScene()) : QString());
        buttons_[k]->setVisible(k < remedies_.size());
    }
    setVisible(!lines.empty());
}

} // namespace ifelab
