#include "core/lesson/lesson.h"

#include "core/analysis/sweep.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/files/files.h"
#include "core/lesson/view_keys.h"
#include "core/scene/examples.h"
#include "core/scene/formula_keys.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

const std::vector<std::string> abscissaNames{"h", "unknowns", "time"};
const std::vector<std::string> sweepQuantityNames{"error", "global-condition", "local-condition", "outflow"};

std::vector<Setting> settingsOf(const std::optional<Entry>& entry) {
    std::vector<Setting> settings;
    for (const Entry& item : entry ? entry->list() : std::vector<Entry>{})
        settings.push_back(atLineOf(item, [&] { return Setting::parse(item.text()); }));
    return settings;
}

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
    const std::vector<Setting> settings = settingsOf(keys["set"]);
    return atLineOf(keys["set"].value_or(keys["scene"].value_or(step)), [&] {
        Scene scene = sceneFromText(text, settings);
        settle(scene.method, Problem(scene).dimension);
        return scene;
    });
}

void readConvergence(const Entry& entry, LessonStep& step) {
    const Section keys(entry, {"n", "methods", "against", "norm", "adaptive", "refine"});
    step.adaptive = keys["adaptive"] && keys["adaptive"]->boolean();
    step.refining = keys["refine"] ? keys["refine"]->choice(refiningNames) : 0;
    if (keys["norm"])
        step.norm = normNames()[keys["norm"]->choice(normNames())];
    const Entry sizes = requiredEntry(entry, keys, "n");
    std::vector<std::string> words;
    for (const Entry& size : sizes.list())
        words.push_back(size.text());
    step.sizes = atLineOf(sizes, [&] {
        return (static_cast<Refining>(step.refining) == Refining::Time ? parseStepCounts
                                                                       : parseMeshSizes)(joined(words), "");
    });
    for (const Entry& method : keys["methods"] ? keys["methods"]->list() : std::vector<Entry>{})
        step.methods.push_back(methodOf(method, step.scene));
    step.against = keys["against"] ? keys["against"]->choice(abscissaNames) : 0;
}

void readSweep(const Entry& entry, LessonStep& step) {
    const Section keys(entry, {"key", "from", "to", "of"});
    std::vector<std::string> names;
    for (const SweepAxis& axis : sweepAxes(step.scene))
        names.push_back(axis.key);
    step.sweepKey = requiredEntry(entry, keys, "key").text();
    if (std::find(names.begin(), names.end(), step.sweepKey) == names.end())
        throw keys["key"]->fault(inQuotes(step.sweepKey) + " cannot be swept here. " +
                                 choiceHint(step.sweepKey, names));
    if (keys["from"] || keys["to"])
        step.sweepRange = {requiredEntry(entry, keys, "from").number(), requiredEntry(entry, keys, "to").number()};
    step.sweepQuantity = keys["of"] ? keys["of"]->choice(sweepQuantityNames) : 0;
}

void readControls(const Section& keys, LessonStep& step) {
    const std::vector<std::string> known = controlKeys(step.scene);
    step.controls = keys["controls"] ? std::vector<std::string>() : usualControls(step.scene);
    for (const Entry& control : keys["controls"] ? keys["controls"]->list() : std::vector<Entry>{}) {
        if (std::find(known.begin(), known.end(), control.text()) == known.end())
            throw control.fault(inQuotes(control.text()) + " has no control here. " +
                                choiceHint(control.text(), known));
        step.controls.push_back(control.text());
    }
}

LessonStep readStep(const Entry& entry, const LessonStep* before, const std::filesystem::path& folder) {
    std::vector<std::string> known = viewKeys();
    known.insert(known.begin(),
                 {"title", "text", "scene", "set", "zoom", "show_inspector", "controls", "convergence", "sweep"});
    const Section keys(entry, known);
    LessonStep step;
    step.title = keys.text("title");
    step.text = requiredEntry(entry, keys, "text").text();
    step.scene = sceneOf(entry, keys, before, folder);
    step.view = readView(keys, step.scene);
    step.zoomsToCell = keys["zoom"] && keys["zoom"]->boolean();
    step.showsInspector = keys["show_inspector"]
                              ? keys["show_inspector"]->boolean()
                              : keys["inspect"] || keys["inspector"] || keys["function"] || keys["page"];
    readControls(keys, step);
    for (const auto& [key, kind] : {std::pair{"convergence", StudyKind::Convergence},
                                    {"sweep", StudyKind::Sweep},
                                    {"profile", StudyKind::Profile}})
        if (keys[key] && std::exchange(step.study, kind) != StudyKind::None)
            throw keys[key]->fault("a step shows one study. Move this one to a step of its own.");
    if (keys["convergence"])
        readConvergence(*keys["convergence"], step);
    if (keys["sweep"])
        readSweep(*keys["sweep"], step);
    return step;
}

std::string stringList(std::vector<std::string> words) {
    std::transform(words.begin(), words.end(), words.begin(), tomlString);
    return "[" + joined(words) + "]";
}

std::string studyLine(const LessonStep& step) {
    if (step.study == StudyKind::Sweep)
        return "sweep = { key = " + tomlString(step.sweepKey) +
               (step.sweepRange
                    ? ", from = " + tomlNumber((*step.sweepRange)[0]) + ", to = " + tomlNumber((*step.sweepRange)[1])
                    : "") +
               ", of = " + tomlString(sweepQuantityNames[step.sweepQuantity]) + " }\n";
    if (step.study != StudyKind::Convergence)
        return {};
    std::vector<std::string> methods(step.methods.size());
    std::transform(step.methods.begin(), step.methods.end(), methods.begin(), methodText);
    return "convergence = { n = " + tomlList(std::vector<double>(step.sizes.begin(), step.sizes.end())) +
           ", methods = " + stringList(methods) + ", against = " + tomlString(abscissaNames[step.against]) +
           ", norm = " + tomlString(step.norm) + (step.adaptive ? ", adaptive = true" : "") +
           (step.refining > 0 ? ", refine = " + tomlString(refiningNames[step.refining]) : "") + " }\n";
}

} // namespace

std::string asMarkup(std::string_view text) {
    std::string markup;
    for (const char c : text)
        markup.append(c == '$' ? "\\" : "").push_back(c);
    return markup;
}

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
    for (const FormulaKey& key : formulaKeys())
        if (!key.of(scene).empty() && key.name != "beta")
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
    const std::vector<Entry> steps = keys["steps"] ? keys["steps"]->list() : std::vector<Entry>{};
    if (steps.empty() || steps.size() > limits::lessonSteps)
        throw badInput("steps", "a lesson has from 1 to " + std::to_string(limits::lessonSteps) +
                                    " steps, each headed [[steps]].");
    for (const Entry& entry : steps) {
        LessonStep step = readStep(entry, lesson.steps.empty() ? nullptr : &lesson.steps.back(), folder);
        if (!keys["format"] || keys["format"]->integer() == 1) // whose text was plain
            std::tie(step.title, step.text) = std::pair(asMarkup(step.title), asMarkup(step.text));
        lesson.steps.push_back(std::move(step));
    }
    return lesson;
}

std::string writeLesson(const Lesson& lesson) {
    std::string text = "format = " + std::to_string(lessonFormat) + "\ntitle = " + tomlString(lesson.title) + "\n";
    for (const auto& [key, value] : {std::pair{"summary", lesson.summary}, {"next", lesson.next}})
        text += value.empty() ? "" : key + (" = " + tomlString(value)) + "\n";
    const Scene* before = nullptr;
    for (const LessonStep& step : lesson.steps) {
        text += "\n[[steps]]\ntitle = " + tomlString(step.title) + "\ntext = " + tomlParagraphs(step.text) + "\n" +
                viewLines(step.view, step.scene) + studyLine(step) + (step.zoomsToCell ? "zoom = true\n" : "") +
                "show_inspector = " + (step.showsInspector ? "true" : "false") +
                "\ncontrols = " + stringList(step.controls) + "\n";
        if (const Scene* last = std::exchange(before, &step.scene); last == nullptr || *last != step.scene)
            text += "scene = " + tomlParagraphs(trimmed(writeScene(step.scene))) + "\n";
    }
    return text;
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
