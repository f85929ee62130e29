#include "core/base/text.h"
#include "core/formula/parse.h"
#include "ui/panels/scene_fields.h"
#include "ui/panels/scene_panel.h"
#include "ui/style/widgets.h"

#include "core/editing/region_edits.h"
#include <QSpinBox>

namespace ifelab {
namespace {

/// "0.5, -1"
std::array<double, 2> parseVelocity(const std::string& text) {
    const std::vector<std::string> parts = split(text, ',');
    if (text.empty())
        return {};
    if (parts.size() != 2)
        throw badInput("curve.velocity", "give two numbers with a comma between them, as in 0.5, 0.");
    return {parseConstant(parts[0], "curve.velocity"), parseConstant(parts[1], "curve.velocity")};
}

/// The velocity and the spin of one of the drawn curves.
QWidget* makeMotionEditor(Workspace& workspace) {
    auto* editor = new QWidget;
    auto* number = new QSpinBox;
    number->setObjectName("moving curve");
    number->setPrefix(QObject::tr("Motion of curve "));
    describe(
        number,
        QObject::tr("Which of the drawn curves, in the order of drawing: first the interface's, then the regions'"));
    ignoreWheel(number);
    QFormLayout* form = makeForm(editor);
    form->addRow(number);
    const auto add = [&](const std::string& key, const QString& symbol, const QString& tip,
                         const std::function<std::string(const Curve&)>& read,
                         const std::function<void(Curve&, const std::string&)>& write) {
        const auto readScene = [=](const Scene& scene) {
            return number->value() <= countOf(curvePlaces(scene)) ? read(curveOf(scene, number->value() - 1)) : "";
        };
        auto* field = new FormulaField(workspace, key, readScene, [=](Scene& scene, const std::string& text) {
            if (number->value() <= countOf(curvePlaces(scene)))
                write(curveOf(scene, number->value() - 1), text);
        });
        field->setToolTip(tip);
        form->addRow(makeSymbol(symbol), field);
        QObject::connect(number, qOverload<int>(&QSpinBox::valueChanged), field,
                         [=, &workspace] { field->present(readScene(workspace.scene())); });
    };
    number->setRange(1, 1);
    add(
        "curve.velocity", "$v$", QObject::tr("Along x and y"),
        [](const Curve& curve) { return exactText(curve.velocity[0]) + ", " + exactText(curve.velocity[1]); },
        [](Curve& curve, const std::string& text) { curve.velocity = parseVelocity(text); });
    add(
        "curve.spin", R"($\omega$)", QObject::tr("In radians per unit of time, anticlockwise"),
        [](const Curve& curve) { return exactText(curve.spin); },
        [](Curve& curve, const std::string& text) {
            curve.spin = text.empty() ? 0 : parseConstant(text, "curve.spin");
        });
    followScene(workspace, editor, [=](const Scene& scene) {
        number->setMaximum(std::max(1, countOf(curvePlaces(scene))));
        showIfPlaced(editor, !curvePlaces(scene).empty());
    });
    return editor;
}

void fillTimeSection(Workspace& workspace, QVBoxLayout* column) {
    QComboBox* scheme = makeCombo({QObject::tr("BDF2, of order 2"), QObject::tr("Backward Euler, of order 1")},
                                  QObject::tr("The time scheme"), "time.scheme");
    column->addWidget(makeLabel(QObject::tr("Time"), "heading"));
    column->addWidget(makeFieldsWhile(workspace, {"time.end", "time.steps"}, [](const Scene&) { return true; }));
    column->addWidget(scheme);
    column->addWidget(makeMotionEditor(workspace));
    QObject::connect(scheme, qOverload<int>(&QComboBox::activated), scheme, [&workspace](int index) {
        workspace.document().edit(QObject::tr("Change the time scheme"), [&](Scene& scene) {
            if (scene.time)
                scene.time->scheme = static_cast<TimeScheme>(index);
        });
    });
    followScene(workspace, scheme, [scheme](const Scene& scene) {
        scheme->setCurrentIndex(static_cast<int>(scene.time.value_or(TimeSpan{}).scheme));
    });
}

} // namespace

QWidget* makeTimeSection(Workspace& workspace) {
    auto* section = new QWidget;
    QVBoxLayout* column = makeColumn(section);
    followScene(workspace, section, [=, &workspace](const Scene& scene) {
        if (scene.time && column->count() == 0)
            fillTimeSection(workspace, column);
        showIfPlaced(section, scene.time.has_value());
    });
    return section;
}

} // namespace ifelab
