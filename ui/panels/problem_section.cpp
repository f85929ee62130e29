#include "core/solution/edits.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include <QPushButton>

namespace ifelab {
namespace {

QWidget* makeFields(Workspace& workspace, std::initializer_list<const char*> keys) {
    auto* fields = new QWidget;
    QFormLayout* form = makeForm(fields);
    for (const char* key : keys)
        addSceneField(workspace, form, key);
    return fields;
}

} // namespace

QWidget* makeProblemSection(Workspace& workspace) {
    auto* section = new QWidget;
    QWidget* betas = makeFields(workspace, {"minus.beta", "plus.beta"});
    QComboBox* given =
        makeCombo({QObject::tr("Given by an exact solution"), QObject::tr("Given by its data")},
                  QObject::tr("An exact solution determines the source, the boundary values and the jumps"), "given");
    QWidget* exact = makeFields(workspace, {"minus.exact", "plus.exact"});
    QWidget* data =
        makeFields(workspace, {"minus.source", "plus.source", "boundary.value", "jumps.value", "jumps.flux"});
    auto* make = new QPushButton(QObject::tr("Make an exact solution"));
    make->setObjectName("make exact");
    make->setToolTip(QObject::tr("One without jumps, which follows the interface wherever it goes"));
    QVBoxLayout* column = makeColumn(section);

    for (QWidget* part : std::initializer_list<QWidget*>{betas, given, exact, data, make})
        column->addWidget(part);

    const auto makeExact = [&workspace] {
        workspace.document().transform(QObject::tr("Make an exact solution"), withExactSolution);
    };
    QObject::connect(make, &QPushButton::clicked, section, makeExact);
    QObject::connect(given, qOverload<int>(&QComboBox::activated), section, [&workspace, makeExact](int index) {
        if (index == 0 && !workspace.scene().hasExact())
            makeExact();
        if (index == 1)
            workspace.document().transform(QObject::tr("Give the problem by its data"), withoutExactSolution);
    });
    followScene(workspace, section, [=](const Scene& scene) {
        const bool anyExact = !scene.sides[Minus].exact.empty() || !scene.sides[Plus].exact.empty();
        const bool anyData = !(scene.sides[Minus].source + scene.sides[Plus].source + scene.boundaryValue +
                               scene.valueJump + scene.fluxJump)
                                  .empty();
        given->setCurrentIndex(anyExact ? 0 : 1);
        exact->setVisible(anyExact);
        data->setVisible(!anyExact || anyData);
    });
    return section;
}

} // namespace ifelab
