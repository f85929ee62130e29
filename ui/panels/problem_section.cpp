#include "core/solution/edits.h"
#include "ui/panels/formula_field.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include <QPushButton>

namespace ifelab {
namespace {

QString ofSide(const QString& symbol, Side side) {
    return symbol + (side == Minus ? "⁻" : "⁺");
}

FormulaField* addField(Workspace& workspace, QFormLayout* form, const QString& label, const std::string& key,
                       const QString& tip, const std::function<std::string&(Scene&)>& member) {
    auto* field = new FormulaField(workspace, key, tip, member);
    form->addRow(label, field);
    return field;
}

void addSides(Workspace& workspace, QFormLayout* form, const QString& symbol, const std::string& key,
              const QString& tip, std::string SideData::*member, const QString& placeholder) {
    for (const Side side : bothSides)
        addField(workspace, form, ofSide(symbol, side), nameOf(side) + ("." + key), tip.arg(nameOf(side)),
                 [side, member](Scene& scene) -> std::string& { return scene.sides[side].*member; })
            ->setPlaceholder(placeholder);
}

QWidget* makeDataForm(Workspace& workspace) {
    auto* data = new QWidget;
    QFormLayout* form = makeForm(data);
    addSides(workspace, form, "f", "source", QObject::tr("The source on the %1 side"), &SideData::source, "0");
    const auto add = [&](const QString& label, const char* key, const QString& tip, std::string Scene::*member) {
        addField(workspace, form, label, key, tip, [member](Scene& scene) -> std::string& {
            return scene.*member;
        })->setPlaceholder("0");
    };
    add("g", "boundary.value", QObject::tr("The value on the boundary"), &Scene::boundaryValue);
    add("[u]", "jumps.value", QObject::tr("The jump of u, minus less plus"), &Scene::valueJump);
    add("[β∂ₙu]", "jumps.flux", QObject::tr("The jump of the flux, minus less plus; may use nx, ny, nz"),
        &Scene::fluxJump);
    return data;
}

} // namespace

QWidget* makeProblemSection(Workspace& workspace) {
    auto* section = new QWidget;
    QFormLayout* betas = makeForm();
    addSides(workspace, betas, "β", "beta", QObject::tr("The coefficient on the %1 side"), &SideData::beta, {});
    QComboBox* given =
        makeCombo({QObject::tr("Given by an exact solution"), QObject::tr("Given by its data")},
                  QObject::tr("An exact solution determines the source, the boundary values and the jumps"), "given");
    auto* exact = new QWidget;
    addSides(workspace, makeForm(exact), "u", "exact", QObject::tr("The exact solution on the %1 side"),
             &SideData::exact, {});
    QWidget* data = makeDataForm(workspace);
    auto* make = new QPushButton(QObject::tr("Make an exact solution"));
    make->setObjectName("make exact");
    make->setToolTip(QObject::tr("One without jumps, which follows the interface wherever it goes"));
    QVBoxLayout* column = makeColumn(section);
    column->addLayout(betas);
    for (QWidget* part : std::initializer_list<QWidget*>{given, exact, data, make})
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
