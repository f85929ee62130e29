#include "ui/panels/scene_fields.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/parse.h"
#include "core/solution/edits.h"
#include "ui/math/math_label.h"
#include "ui/style/widgets.h"

namespace ifelab {
namespace {

struct SceneField {
    QString symbol; ///< in LaTeX
    FormulaField::Read read;
    FormulaField::Write write;
    QString placeholder{};
    bool isFormula = false;
};

SceneField plainMember(const QString& symbol, const std::function<std::string&(Scene&)>& member,
                       const QString& placeholder) {
    return {symbol, [member](const Scene& scene) { return member(const_cast<Scene&>(scene)); },
            [member](Scene& scene, const std::string& text) { member(scene) = text; }, placeholder, !symbol.isEmpty()};
}

/// "-1, 1"
SceneField rangeAlong(int axis, const std::string& key) {
    return {QString("xyz").at(axis),
            [axis](const Scene& scene) {
                return exactText(scene.domain.min[axis]) + ", " + exactText(scene.domain.max[axis]);
            },
            [axis, key](Scene& scene, const std::string& text) {
                const std::array<double, 2> ends = parseRange(text, key);
                scene.domain.min[axis] = ends[0];
                scene.domain.max[axis] = ends[1];
            }};
}

void writeMeshSize(Scene& scene, const std::string& text) {
    const double n = parseConstant(text, "mesh.n");
    if (n < 1 || n > limits::meshSize2d || n != std::round(n))
        throw badInput("mesh.n", "give a whole number from 1 to " + std::to_string(limits::meshSize2d) + ".");
    scene.mesh.n = static_cast<int>(n);
}

std::map<std::string, SceneField> listSceneFields() {
    std::map<std::string, SceneField> fields;
    fields["interface.level_set"] = {"\\varphi", [](const Scene& scene) { return scene.interface.levelSet; },
                                     [](Scene& scene, const std::string& text) {
                                         if (text.empty())
                                             scene.interface.levelSet.clear();
                                         else
                                             scene = withLevelSet(scene, text);
                                     },
                                     QObject::tr("or type a formula"), true};
    fields["mesh.n"] = {"n", [](const Scene& scene) { return std::to_string(scene.mesh.n); }, writeMeshSize};
    for (const auto& [key, symbol, member, placeholder] :
         {std::tuple<const char*, const char*, std::string Scene::*, QString>{"title", "", &Scene::title,
                                                                              QObject::tr("Title")},
          {"description", "", &Scene::description, QObject::tr("Description")},
          {"boundary.value", "g", &Scene::boundaryValue, "0"},
          {"jumps.value", "[u]", &Scene::valueJump, "0"},
          {"jumps.flux", R"([\beta \partial_n u])", &Scene::fluxJump, "0"}})
        fields[key] = plainMember(
            symbol, [member = member](Scene& scene) -> std::string& { return scene.*member; }, placeholder);
    for (const Side side : bothSides)
        for (const auto& [key, symbol, member] : {std::tuple{".beta", "\\beta", &SideData::beta},
                                                  {".exact", "u", &SideData::exact},
                                                  {".source", "f", &SideData::source}})
            fields[nameOf(side) + std::string(key)] = plainMember(
                symbol + QString(side == Minus ? "^-" : "^+"),
                [side, member = member](Scene& scene) -> std::string& { return scene.sides[side].*member; },
                member == &SideData::source ? "0" : "");
    for (int axis = 0; axis < 3; ++axis)
        fields[std::string("domain.") + "xyz"[axis]] = rangeAlong(axis, std::string("domain.") + "xyz"[axis]);
    return fields;
}

const SceneField& sceneField(const std::string& key) {
    static const std::map<std::string, SceneField> fields = listSceneFields();
    return fields.at(key);
}

} // namespace

FormulaField* makeSceneField(Workspace& workspace, const std::string& key) {
    const SceneField& kind = sceneField(key);
    auto* field = new FormulaField(workspace, key, kind.read, kind.write);
    field->setPlaceholder(kind.placeholder);
    if (kind.isFormula)
        field->showReading();
    return field;
}

FormulaField* addSceneField(Workspace& workspace, QFormLayout* form, const std::string& key) {
    FormulaField* field = makeSceneField(workspace, key);
    form->addRow(makeSymbol(math(sceneField(key).symbol)), field);
    return field;
}

QWidget* makeSymbol(const QString& markup) {
    auto* label = new MathLabel(markup);
    label->keepOnOneLine();
    label->setMinimumWidth(std::max(22, label->sizeHint().width()));
    label->setMaximumHeight(30);
    return label;
}

} // namespace ifelab
