#include "ui/panels/scene_fields.h"

#include "core/base/text.h"
#include "core/editing/interface_edits.h"
#include "core/formula/parse.h"
#include "core/scene/formula_keys.h"
#include "ui/math/math_label.h"
#include "ui/style/widgets.h"

#include <QApplication>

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

/// A number of a part of the scene that may be absent. What is out of range is refused, by the scene's own limits.
template <class Number>
SceneField numberField(const QString& symbol, const std::string& key, const std::function<Number*(Scene&)>& member) {
    return {symbol,
            [member](const Scene& scene) {
                const Number* number = member(const_cast<Scene&>(scene));
                return number == nullptr            ? std::string()
                       : std::is_integral_v<Number> ? std::to_string(*number)
                                                    : exactText(*number);
            },
            [member, key](Scene& scene, const std::string& text) {
                const double value = parseConstant(text, key);
                if (std::is_integral_v<Number> && (value != std::round(value) || std::abs(value) > 2e9))
                    throw badInput(key, "give a whole number within the limits.");
                if (Number* number = member(scene))
                    *number = static_cast<Number>(value);
                try {
                    checkLimits(scene);
                } catch (const Error& error) {
                    if (error.key() == key)
                        throw;
                }
            }};
}

void addNumberFields(std::map<std::string, SceneField>& fields) {
    const auto add = [&]<class Member>(const std::string& key, const QString& symbol, const Member& member) {
        fields[key] = numberField<std::remove_pointer_t<std::invoke_result_t<Member, Scene&>>>(symbol, key, member);
    };
    add("mesh.n", "n", [](Scene& scene) { return &scene.mesh.n; });
    add("mesh.tolerance", R"(\eta \le)",
        [](Scene& scene) { return scene.mesh.tolerance ? &*scene.mesh.tolerance : nullptr; });
    add("mesh.max_unknowns", R"(N \le)", [](Scene& scene) { return &scene.mesh.maxUnknowns; });
    add("time.end", "T", [](Scene& scene) { return scene.time ? &scene.time->end : nullptr; });
    add("time.steps", R"(\text{steps})", [](Scene& scene) { return scene.time ? &scene.time->steps : nullptr; });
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
    fields["title"] = plainMember("", &Scene::title, QObject::tr("Title"));
    fields["description"] = plainMember("", &Scene::description, QObject::tr("Description"));
    addNumberFields(fields);
    for (const FormulaKey& key : formulaKeys())
        fields[key.key()] = plainMember(qt(key.symbol), key.member,
                                        key.name == "beta"                            ? ""
                                        : key.fallback.empty() && key.name == "value" ? QObject::tr("as on all walls")
                                                                                      : qt(key.fallback));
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

QWidget* makeFieldsWhile(Workspace& workspace, const std::vector<std::string>& keys,
                         const std::function<bool(const Scene&)>& isNeeded) {
    auto* fields = new QWidget;
    QFormLayout* form = makeForm(fields);
    const auto show = [=, &workspace] {
        const bool needed = isNeeded(workspace.scene());
        for (std::size_t k = form->rowCount(); needed && k < keys.size(); ++k)
            addSceneField(workspace, form, keys[k]);
        showIfPlaced(fields, needed || fields->isAncestorOf(QApplication::focusWidget()));
    };
    followScene(workspace, fields, [show](const Scene&) { show(); });
    auto due = std::make_shared<WhenStill>(show);
    QObject::connect(
        qApp, &QApplication::focusChanged, fields,
        [=, &workspace] {
            if (fields->isVisible() && !isNeeded(workspace.scene()))
                due->request();
        },
        Qt::QueuedConnection);
    return fields;
}

} // namespace ifelab
