#include "ui/panels/formula_field.h"

#include "core/problem/definitions.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

namespace ifelab {

FormulaField::FormulaField(Workspace& workspace, const std::string& key, const QString& words,
                           const std::function<std::string&(Scene&)>& member)
    : FormulaField(
          workspace, key, words, [member](const Scene& scene) { return member(const_cast<Scene&>(scene)); },
          [member](Scene& scene, const std::string& text) { member(scene) = text; }) {}

FormulaField::FormulaField(Workspace& workspace, const std::string& key, const QString& words, const Read& read,
                           const Write& write)
    : TextField(workspace.document(), key, words,
                [&workspace, words, write](const std::string& text, Document::Gesture gesture) {
                    workspace.document().edit(
                        tr("Edit: %1").arg(words), [&](Scene& scene) { write(scene, text); }, gesture);
                }),
      workspace_(workspace), offer_(makeButton({}, tr("Add a parameter with a slider"), qt(key + " offer"))) {
    offer_->setStyleSheet("border-color: palette(highlight)");
    layout()->addWidget(offer_);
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

bool FormulaField::claims(const Error& error) const {
    return error.kind() == Error::Kind::BadInput && error.key() == key() && isVisible();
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
    offer_->setText(tr("Make %1 a parameter").arg(qt(newName_)));
    offer_->setVisible(!newName_.empty());
}

} // namespace ifelab
