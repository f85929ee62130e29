#include "core/editing/region_edits.h"
#include "ui/panels/parameter_row.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

namespace ifelab {
namespace {

/// Rows are made afresh only when the names change, so that a slider survives its own drag.
QWidget* makeParameterList(Workspace& workspace) {
    auto* list = new QWidget;
    makeColumn(list);
    followScene(workspace, list, [&workspace, list](const Scene& scene) {
        QStringList names;
        for (const Parameter& parameter : scene.parameters)
            names << qt(parameter.name);
        if (list->property("names").toStringList() == names)
            return;
        list->setProperty("names", names);
        for (ParameterRow* row : list->findChildren<ParameterRow*>()) {
            row->hide();
            row->deleteLater();
        }
        for (const QString& name : names.mid(0, 100))
            list->layout()->addWidget(new ParameterRow(workspace, name.toStdString()));
    });
    return list;
}

} // namespace

QString curvesInWords(const std::vector<Curve>& curves) {
    if (curves.empty())
        return {};
    std::size_t points = 0;
    std::size_t corners = 0;
    for (const Curve& curve : curves) {
        points += curve.points.size();
        corners += curve.corners.size();
    }
    return (curves.size() == 1 ? QObject::tr("One drawn curve") : QObject::tr("%1 drawn curves").arg(curves.size())) +
           QObject::tr(", %1 points").arg(points) + (corners > 0 ? QObject::tr(", %1 sharp").arg(corners) : QString());
}

QWidget* makeInterfaceSection(Workspace& workspace) {
    auto* section = new QWidget;
    QFormLayout* form = makeForm();
    FormulaField* levelSet = addSceneField(workspace, form, "interface.level_set");
    levelSet->setToolTip(
        QObject::tr("The level set. Minus is where it is negative. Press F1 for what formulas may hold."));
    QLabel* drawn = makeLabel({}, "note", "drawn");
    QComboBox* solid = makeCombo({QObject::tr("extruded along z"), QObject::tr("revolved about y")},
                                 QObject::tr("How the drawing becomes a surface"), "interface.solid");

    QVBoxLayout* column = makeColumn(section);
    column->addLayout(form);
    column->addWidget(drawn);
    column->addWidget(solid);
    column->addWidget(makeParameterList(workspace));

    QObject::connect(solid, qOverload<int>(&QComboBox::activated), section, [&workspace](int index) {
        workspace.document().edit(QObject::tr("Change the solid"), [&](Scene& scene) {
            for (const CurvePlace& place : curvePlaces(scene))
                scene.shapeOf(place.side).solid = static_cast<Solid>(index);
        });
    });
    followScene(workspace, section, [=](const Scene& scene) {
        const std::vector<CurvePlace> places = curvePlaces(scene);
        showText(drawn, curvesInWords(scene.interface.curves));
        solid->setVisible(!places.empty() && scene.domain.dimension == 3);
        solid->setCurrentIndex(static_cast<int>(scene.shapeOf(places.empty() ? Plus : places[0].side).solid));
    });
    return section;
}

} // namespace ifelab
