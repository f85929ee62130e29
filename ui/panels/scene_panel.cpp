#include "ui/panels/scene_panel.h"

#include "ui/panels/formula_field.h"
#include "ui/style/widgets.h"

namespace ifelab {

ScenePanel::ScenePanel(Workspace& workspace) {
    auto* content = new QWidget;
    QVBoxLayout* column = makeColumn(content, 8);
    for (const auto& [title, make] : {std::pair{tr("Interface"), &makeInterfaceSection},
                                      {tr("Method"), &makeMethodSection},
                                      {tr("Mesh"), &makeMeshSection},
                                      {tr("Problem"), &makeProblemSection}}) {
        column->addWidget(makeLabel(title, "heading"));
        column->addWidget(make(workspace));
        column->addSpacing(6);
    }
    column->addStretch();
    setWidget(content);
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumWidth(250);
}

bool ScenePanel::claims(const Error& error) const {
    const QList<FormulaField*> fields = findChildren<FormulaField*>();
    return std::any_of(fields.begin(), fields.end(), [&](const FormulaField* field) {
        return field->claims(error) && !field->visibleRegion().isEmpty();
    });
}

void followScene(Workspace& workspace, QObject* owner, const std::function<void(const Scene&)>& show) {
    QObject::connect(&workspace.document(), &Document::sceneChanged, owner,
                     [&workspace, show] { show(workspace.scene()); });
    show(workspace.scene());
}

} // namespace ifelab
