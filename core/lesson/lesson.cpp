#include "core/lesson/lesson.h"

#include "core/analysis/sweep.h"
#include "core/base/limits.h"
#include "core/files/files.h"
#include "core/lesson/view_keys.h"
#include "core/scene/examples.h"
#include "core/scene/formula_keys.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

/// Markup that shows this text as it is.
std::string asMarkup(std::string_view text) {
    return replacedAll(text, "$", "\\$");
}

/// A step's scene is the one that it names, or else that of the step before, with its settings applied.
Scene sceneOf(const Entry& step, const Section& keys, const LessonStep* before, const std::filesystem::path& folder) {
    std::string text = before != nullptr ? writeScene(before->scene) : "";
    if (const std::optional<Entry> name = keys["scene"]) {
        const std::string path = (folder / name->text()).string();
        text = atLineOf(*name, [&] {
            if (name->text().find('\n') != std::string::npos)
                return name->text();
            return namesFile(name->text()) ? readTextFile(path) : builtInText(name->text(), "examples");
        });
    }
    std::vector<Setting> settings;
    for (const Entry& item : keys.list("set"))
        settings.push_back(atLineOf(item, [&] { return Setting::parse(item.text()); }));
    return atLineOf(keys["set"].value_or(keys["scene"].value_or(step)), [&] {
        Scene scene = sceneFromText(text, settings);
        settle(scene.method, Problem(scene).dimension);
        return scene;
    });
}

/// "refine" comes before "n", since it says whether those numbers count squares or steps.
TomlKeys convergenceKeys(LessonStep& step) {
    const auto readSizes = [&step](const Entry& entry) {
        std::vector<std::string> words;
        for (const Entry& size : entry.list())
            words.push_back(size.text());
        const bool isInTime = static_cast<Refining>(step.refining) == Refining::Time;
        step.sizes = atLineOf(entry, [&] { return (isInTime ? parseStepCounts : parseMeshSizes)(joined(words), ""); });
    };
    const auto readMethods = [&step](const Entry& entry) {
        for (const Entry& method : entry.list())
            step.methods.push_back(methodOf(method, step.scene));
    };
    const auto readNorm = [](const Entry& entry) { return normNames()[entry.choice(normNames())]; };
    return {choiceKey("refine", step.refining, refiningNames).omitting(tomlString(refiningNames[0])),
            {"n", readSizes, [&step] { return tomlListOf(step.sizes, tomlNumber); }},
            {"methods", readMethods, [&step] { return tomlListOf(step.methods, tomlMethod); }},
            choiceKey("against", step.against, {"h", "unknowns", "time"}),
            customKey("norm", step.norm, readNorm, tomlString),
            plainKey("adaptive", step.adaptive).omitting("false")};
}

/// The entry's text, which must be one of the `known` ones exactly.
std::string oneOf(const std::vector<std::string>& known, const Entry& entry, const std::string& complaint) {
    if (std::ranges::count(known, entry.text()) == 0)
        throw entry.fault(inQuotes(entry.text()) + " " + complaint + " " + choiceHint(entry.text(), known));
    return entry.text();
}

TomlKeys sweepKeys(LessonStep& step) {
    const auto readKey = [&step](const Entry& entry) {
        std::vector<std::string> names;
        for (const SweepAxis& axis : sweepAxes(step.scene))
            names.push_back(axis.key);
        return oneOf(names, entry, "cannot be swept here.");
    };
    return {customKey("key", step.sweepKey, readKey, tomlString), plainKey("from", step.sweepFrom),
            plainKey("to", step.sweepTo),
            choiceKey("of", step.sweepQuantity, {"error", "global-condition", "local-condition", "outflow"})};
}

TomlKeys panelKeys(LessonStep& step) {
    const auto readControls = [&step](const Entry& entry) {
        step.controls.clear();
        for (const Entry& control : entry.list())
            step.controls.push_back(oneOf(controlKeys(step.scene), control, "has no control here."));
    };
    return {plainKey("zoom", step.zoomsToCell).omitting("false"),
            plainKey("show_inspector", step.showsInspector),
            {"controls", readControls, [&step] { return tomlListOf(step.controls, tomlString); }}};
}

LessonStep readStep(const Entry& entry, const LessonStep* before, const std::filesystem::path& folder) {
    LessonStep step;
    const Section keys =
        checkedTable(entry, viewKeys(step.view, step.scene),
                     {"title", "text", "scene", "set", "zoom", "show_inspector", "controls", "convergence", "sweep"});
    keys.require({"text"});
    step.title = keys.text("title");
    step.text = keys.text("text");
    step.scene = sceneOf(entry, keys, before, folder);
    step.showsInspector = keys["inspect"] || keys["inspector"] || keys["function"] || keys["page"];
    step.controls = usualControls(step.scene);
    readKeys(keys, viewKeys(step.view, step.scene));
    readKeys(keys, panelKeys(step));
    for (const auto& [key, kind] : {std::pair{"convergence", StudyKind::Convergence},
                                    {"sweep", StudyKind::Sweep},
                                    {"profile", StudyKind::Profile}})
        if (keys[key] && std::exchange(step.study, kind) != StudyKind::None)
            throw keys[key]->fault("a step shows one study. Move this one to a step of its own.");
    if (keys["convergence"])
        readTable(keys["convergence"], convergenceKeys(step)).require({"n"});
    if (keys["sweep"]) {
        const Section sweep = readTable(keys["sweep"], sweepKeys(step));
        sweep.require({"key"});
        if (step.sweepFrom || step.sweepTo)
            sweep.require({"from", "to"});
    }
    return step;
}

std::string studyLine(LessonStep& step) {
    if (step.study == StudyKind::Sweep)
        return tomlLine("sweep", tomlInlineTable(sweepKeys(step)));
    return step.study == StudyKind::Convergence ? tomlLine("convergence", tomlInlineTable(convergenceKeys(step))) : "";
}

} // namespace

std::vector<std::string> usualControls(const Scene& scene) {
    std::vector<std::string> keys;
    for (const Parameter& parameter : scene.parameters)
        keys.push_back("parameters." + parameter.name);
    keys.emplace_back("study");
    return keys;
}

std::vector<std::string> controlKeys(const Scene& scene) {
    std::vector<std::string> keys = usualControls(scene);
    keys.insert(keys.end(),
                {"interface.level_set", "minus.beta", "plus.beta", "mesh.n", "method.name", "method.degree"});
    if (scene.mesh.tolerance)
        keys.emplace_back("mesh.tolerance");
    for (const FormulaKey& key : formulaKeys(scene))
        if (!key.of(scene).empty() && (key.name != "beta" || isRegion(*key.side)))
            keys.push_back(key.key());
    for (const Option& option : findMethod(scene.method.name).options)
        keys.push_back("method." + option.name);
    return keys;
}

Lesson readLesson(std::string_view toml, const std::filesystem::path& folder) {
    const toml::table file = parseToml(toml);
    checkFormat(file, lessonFormat);
    const Section keys(Entry(file, ""), {"format", "title", "summary", "next", "steps"});
    Lesson lesson;
    std::tie(lesson.title, lesson.summary) = lessonHeading(toml);
    lesson.next = keys.text("next");
    const std::vector<Entry> steps = keys.list("steps");
    if (steps.empty() || steps.size() > limits::lessonSteps)
        throw badInput("steps", "a lesson has from 1 to " + std::to_string(limits::lessonSteps) +
                                    " steps, each headed [[steps]].");
    for (const Entry& entry : steps) {
        LessonStep step = readStep(entry, lesson.steps.empty() ? nullptr : &lesson.steps.back(), folder);
        if (!keys["format"] || keys["format"]->integer() == 1) // format 1 had plain text
            std::tie(step.title, step.text) = std::pair(asMarkup(step.title), asMarkup(step.text));
        lesson.steps.push_back(std::move(step));
    }
    return lesson;
}

std::string writeLesson(Lesson lesson) {
    std::string text = "format = " + std::to_string(lessonFormat) + "\ntitle = " + tomlString(lesson.title) + "\n";
    for (const auto& [key, value] : {std::pair{"summary", lesson.summary}, {"next", lesson.next}})
        text += value.empty() ? "" : key + (" = " + tomlString(value)) + "\n";
    const Scene* before = nullptr;
    for (LessonStep& step : lesson.steps) {
        text += "\n[[steps]]\ntitle = " + tomlString(step.title) + "\ntext = " + tomlParagraphs(step.text) + "\n" +
                tomlLines(viewKeys(step.view, step.scene)) + studyLine(step) + tomlLines(panelKeys(step));
        if (const Scene* last = std::exchange(before, &step.scene); last == nullptr || *last != step.scene)
            text += "scene = " + tomlParagraphs(trimmed(writeScene(step.scene))) + "\n";
    }
    return text;
}

std::optional<View> readSavedView(std::string_view toml, const Scene& scene) {
    const toml::table file = parseToml(toml);
    const std::optional<Entry> table = Section(Entry(file, ""), {})["view"];
    View view;
    readTable(table, viewKeys(view, scene));
    return table ? std::optional(view) : std::nullopt;
}

std::string writeSavedView(View view, const Scene& scene) {
    return "\n[view]\n" + tomlLines(viewKeys(view, scene));
}

Lesson loadLesson(const std::string& fileOrName) {
    return readLesson(fileOrBuiltIn(fileOrName, "lessons"), std::filesystem::path(fileOrName).parent_path());
}

std::pair<std::string, std::string> lessonHeading(std::string_view toml) {
    const toml::table file = parseToml(toml);
    const Section keys(Entry(file, ""), {});
    return {keys.text("title", "Lesson"), keys.text("summary")};
}

bool isLesson(std::string_view toml) {
    const toml::table file = parseToml(toml);
    return Section(Entry(file, ""), {})["steps"].has_value();
}

} // namespace ifelab
