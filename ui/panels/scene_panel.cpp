#include "ui/panels/scene_panel.h"

#include "ui/panels/scene_fields.h"
#include "ui/style/widgets.h"

namespace ifelab {

QWidget* makeScenePanel(Workspace& workspace) {
    auto* content = new QWidget;
    QVBoxLayout* column = makeColumn(content, 6, 3);
    column->addWidget(makeSceneField(workspace, "title"));
    column->addWidget(makeSceneField(workspace, "description"));
    column->addWidget(makeProblemStatement(workspace));
    for (const auto& [title, make] : {std::pair{QObject::tr("Interface"), &makeInterfaceSection},
                                      {QObject::tr("Materials and data"), &makeProblemSection},
                                      {QObject::tr("Method"), &makeMethodSection},
                                      {QObject::tr("Mesh"), &makeMeshSection}}) {
        column->addSpacing(4);
        column->addWidget(makeLabel(title, "heading"));
        column->addWidget(make(workspace));
    }
    column->addStretch();
    QWidget* panel = makeScroller(content);
    panel->setObjectName("scene panel");
    panel->setMinimumWidth(250);
    return panel;
}

} // namespace ifelab
