#include "ui/panels/formula_field.h"

#include "core/problem/definitions.h"
#include "ui/math/math_label.h"
#include "ui/style/widgets.h"
#include "ui/style/words.h"

namespace ifelab {

FormulaField::FormulaField(Workspace& workspace, const std::string& key, const Read& read, const Write& write)
    : TextField(workspace.document(), key, wordsForKey(key),
                [&workspace, words = wordsForKey(key), write](const std::string& text, Document::Gesture gesture) {
                    workspace.document().edit(
                        tr("Edit: %1").arg(words), [&](Scene& scene) { write(scene, text); }, gesture);
                }),
      workspace_(workspace), read_(read),
      offer_(makeButton({}, tr("Add a parameter with a slider"), qt(key + " offer"))) {
    offer_->setStyleSheet("border-color: palette(highlight)");
    layout()->addWidget(offer_);
    offer_->hide();
    connect(offer_, &QToolButton::clicked, this, [this] {
        const Parameter parameter{newName_, this->key().ends_with("beta") ? "1" : "0.5", {}, {}};
        workspace_.document().edit(tr("Add the parameter %1").arg(qt(newName_)), [&](Scene& scene) {
            if (scene.parameter(parameter.name) == nullptr)
                scene.parameters.push_back(parameter);
        });
    });
    connect(&workspace.primary(), &LiveSolve::stateChanged, this, &FormulaField::showError);
    followScene(workspace, this, [this, read](const Scene& scene) { present(read(scene)); });
    showError();
}

void FormulaField::showReading() {
    auto* reading = new MathLabel({}, "note", qt(key() + " reading"));
    static_cast<QBoxLayout*>(layout())->insertWidget(1, reading);
    followScene(workspace_, this, [this, reading, last = std::string("?")](const Scene& scene) mutable {
        std::string basis = read_(scene) + (scene.time ? "\nt" : "\n") +
                            std::to_string(scene.domain.dimension); // all that the reading depends on
        for (const Parameter& parameter : scene.parameters)
            basis += " " + parameter.name;
        if (std::exchange(last, basis) != basis)
            reading->showMarkup(math(qt(readingOf(scene, read_(scene), key().ends_with(".level_set")))));
    });
}

bool FormulaField::anyShows(const QWidget& window, const Error& error) {
    const QList<FormulaField*> fields = window.findChildren<FormulaField*>();
    return error.kind() == Error::Kind::BadInput &&
           std::any_of(fields.begin(), fields.end(), [&](const FormulaField* field) {
               return field->key() == error.key() && !field->visibleRegion().isEmpty();
           });
}

void FormulaField::showError() {
    std::optional<Fault> error = workspace_.primary().error();
    if (error && (error->kind() != Error::Kind::BadInput || error->key() != key()))
        error.reset();
    mark(error);
    newName_.clear();
    for (const Remedy& remedy : error ? error->help.remedies : std::vector<Remedy>())
        if (remedy.kind == Remedy::AddParameter && isFreeName(remedy.subject))
            newName_ = remedy.subject;
    offerDue_.request();
}

void FormulaField::showOffer() {
    offer_->setText(tr("Make %1 a parameter").arg(qt(newName_)));
    offer_->setVisible(!newName_.empty());
}

} // namespace ifelab
