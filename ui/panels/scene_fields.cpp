#include "ui/panels/scene_fields.h"

#include "core/base/text.h"
#include "core/editing/interface_edits.h"
#include "core/formula/parse.h"
#include "core/scene/formula_keys.h"
#include "core/solution/tolerance.h"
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

/// Refuses what is out of range for this key, by the scene's own limits.
void checkLimitsOf(const Scene& scene, const std::string& key) {
    try {
        checkLimits(scene);
    } catch (const Error& error) {
        if (error.key() == key)
            throw;
    }
}

/// A whole number that an empty field leaves to the program. `member` is null while its part of the scene is absent.
SceneField countField(const QString& symbol, const std::string& key, const QString& placeholder,
                      const std::function<std::optional<int>*(Scene&)>& member) {
    return {symbol,
            [member](const Scene& scene) {
                const std::optional<int>* count = member(const_cast<Scene&>(scene));
                return count != nullptr && *count ? std::to_string(**count) : std::string();
            },
            [member, key](Scene& scene, const std::string& text) {
                const double value = text.empty() ? 0 : parseConstant(text, key);
                if (value != std::round(value) || std::abs(value) > 2e9)
                    throw badInput(key, "give a whole number within the limits.");
                if (std::optional<int>* count = member(scene))
                    *count = text.empty() ? std::nullopt : std::optional(static_cast<int>(value));
                checkLimitsOf(scene, key);
            },
            placeholder};
}

void addNumberFields(std::map<std::string, SceneField>& fields) {
    const QString chosen = QObject::tr("chosen");
    fields["mesh.n"] = countField("n", "mesh.n", chosen, [](Scene& scene) { return &scene.mesh.n; });
    fields["mesh.max_unknowns"] =
        countField(R"(N \le)", "mesh.max_unknowns", chosen, [](Scene& scene) { return &scene.mesh.maxUnknowns; });
    fields["time.steps"] = countField(R"(\text{steps})", "time.steps", chosen,
                                      [](Scene& scene) { return scene.time ? &scene.time->steps : nullptr; });
    fields["mesh.tolerance"] = {
        R"(\eta \le)", [](const Scene& scene) { return scene.mesh.tolerance ? exactText(*scene.mesh.tolerance) : ""; },
        [](Scene& scene, const std::string& text) {
            // Only a scene without its own n falls back on the usual tolerance.
            if (!text.empty() || scene.mesh.n)
                scene.mesh.tolerance = parseConstant(text, "mesh.tolerance");
            else
                scene.mesh.tolerance.reset();
            checkLimitsOf(scene, "mesh.tolerance");
        },
        qt(exactText(usualTolerance))};
    fields["time.end"] = {"T", [](const Scene& scene) { return scene.time ? exactText(scene.time->end) : ""; },
                          [](Scene& scene, const std::string& text) {
                              if (scene.time)
                                  scene.time->end = parseConstant(text, "time.end");
                              checkLimitsOf(scene, "time.end");
                          }};
}

QString placeholderOf(const FormulaKey& key) {
    if (key.name == "value" && key.fallback.empty())
        return key.surfaceOf ? "0" : QObject::tr("as on all walls");
    return key.name == "beta" ? "" : qt(key.fallback);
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
        fields[key.key()] = plainMember(qt(key.symbol), key.member, placeholderOf(key));
    for (int axis = 0; axis < 3; ++axis)
        fields[std::string("domain.") + "xyz"[axis]] = rangeAlong(axis, std::string("domain.") + "xyz"[axis]);
    return fields;
}

/// A region's field finds its region by name each time, and does nothing once that is gone.
SceneField regionField(const Scene& now, const std::string& key) {
    if (const std::optional<FormulaKey> formula = findFormulaKey(now, key))
        return {qt(formula->symbol),
                [key](const Scene& scene) {
                    const std::optional<FormulaKey> found = findFormulaKey(scene, key);
                    return found ? found->of(scene) : "";
                },
                [key](Scene& scene, const std::string& text) {
                    if (const std::optional<FormulaKey> found = findFormulaKey(scene, key))
                        found->of(scene) = text;
                },
                placeholderOf(*formula), true};
    const std::string table = key.substr(0, key.rfind('.'));
    return {"\\varphi",
            [table](const Scene& scene) {
                const std::optional<Side> side = scene.sideWithTable(table);
                return side ? scene.shapeOf(*side).levelSet : "";
            },
            [table](Scene& scene, const std::string& text) {
                if (const std::optional<Side> side = scene.sideWithTable(table)) {
                    scene.shapeOf(*side).levelSet = text;
                    if (!text.empty())
                        scene.shapeOf(*side).curves.clear();
                }
            },
            QObject::tr("or type a formula"), true};
}

SceneField sceneField(const Scene& scene, const std::string& key) {
    static const std::map<std::string, SceneField> fields = listSceneFields();
    return fields.contains(key) ? fields.at(key) : regionField(scene, key);
}

} // namespace

FormulaField* makeSceneField(Workspace& workspace, const std::string& key) {
    const SceneField kind = sceneField(workspace.scene(), key);
    auto* field = new FormulaField(workspace, key, kind.read, kind.write);
    field->setPlaceholder(kind.placeholder);
    if (kind.isFormula)
        field->showReading();
    return field;
}

FormulaField* addSceneField(Workspace& workspace, QFormLayout* form, const std::string& key) {
    FormulaField* field = makeSceneField(workspace, key);
    form->addRow(makeSymbol(math(sceneField(workspace.scene(), key).symbol)), field);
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
        for (int k = 0; k < form->rowCount(); ++k) // a void has no use for its data
            if (const FormulaKey* key = findFormulaKey(keys[k]); key != nullptr && key->side)
                setRowVisible(form, form->itemAt(k, QFormLayout::FieldRole)->widget(),
                              workspace.scene().isSolved(*key->side));
        showIfPlaced(fields, needed || fields->isAncestorOf(QApplication::focusWidget()));
    };
    followScene(workspace, fields, [show](const Scene&) { show(); });
    auto due = std::make_shared<AfterGesture>(workspace.document(), show);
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
