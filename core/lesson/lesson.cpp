#include "core/lesson/lesson.h"

#include "core/analysis/sweep.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/scene/examples.h"
#include "core/scene/section.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

/// Gives an error from deeper down the line of the entry that caused it.
template <class Read>
auto atLineOf(const Entry& entry, const Read& read) {
    try {
        return read();
    } catch (const Error& error) {
        throw entry.fault(error.what());
    }
}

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

/// From "cauchy degree=3 enrich=false".
MethodChoice methodOf(const Entry& entry, Scene scene) {
    std::vector<std::string> words = split(entry.text(), ' ');
    std::erase(words, "");
    for (std::size_t k = 0; k < words.size(); ++k)
        words[k] = (k == 0 ? "method.name=" : "method.") + words[k];
    scene.method.options.clear();
    return atLineOf(entry, [&] {
        MethodChoice method = sceneFromText(writeScene(scene), parseSettings(words)).method;
        settle(method, scene.domain.dimension);
        return method;
    });
}

Point pointOf(const Entry& entry, const Domain& domain) {
    const std::vector<double> numbers = entry.numbers();
    if (countOf(numbers) != domain.dimension)
        throw entry.fault("a point of this scene has " + std::to_string(domain.dimension) + " numbers.");
    Point point = Point::Zero();
    for (int axis = 0; axis < domain.dimension; ++axis)
        if (point[axis] = numbers[axis]; point[axis] < domain.min[axis] || point[axis] > domain.max[axis])
            throw entry.fault("the point lies outside the box. Move it in.");
    return point;
}

Entry required(const Entry& parent, const Section& keys, const std::string& key) {
    if (!keys[key])
        throw parent.fault(inQuotes(key) + " is missing. Add it.");
    return *keys[key];
}

void readConvergence(const Entry& entry, LessonStep& step) {
    const Section keys(entry, {"n", "methods", "against"});
    const Entry sizes = required(entry, keys, "n");
    std::vector<std::string> words;
    for (const Entry& size : sizes.list())
        words.push_back(size.text());
    step.sizes = atLineOf(sizes, [&] { return parseMeshSizes(joined(words), ""); });
    for (const Entry& method : keys["methods"] ? keys["methods"]->list() : std::vector<Entry>{})
        step.methods.push_back(methodOf(method, step.scene));
    step.against = keys["against"] ? keys["against"]->choice({"h", "unknowns", "time"}) : 0;
}

void readSweep(const Entry& entry, LessonStep& step) {
    const Section keys(entry, {"key", "from", "to", "of"});
    std::vector<std::string> names;
    for (const SweepAxis& axis : sweepAxes(step.scene))
        names.push_back(axis.key);
    step.sweepKey = required(entry, keys, "key").text();
    if (std::find(names.begin(), names.end(), step.sweepKey) == names.end())
        throw keys["key"]->fault(inQuotes(step.sweepKey) + " cannot be swept here. " +
                                 choiceHint(step.sweepKey, names));
    if (keys["from"] || keys["to"])
        step.sweepRange = {required(entry, keys, "from").number(), required(entry, keys, "to").number()};
    step.sweepQuantity = keys["of"] ? keys["of"]->choice({"error", "global-condition", "local-condition"}) : 0;
}

void readProfile(const Entry& entry, LessonStep& step) {
    const Section keys(entry, {"from", "to"});
    step.line = {pointOf(required(entry, keys, "from"), step.scene.domain),
                 pointOf(required(entry, keys, "to"), step.scene.domain)};
}

void readView(const Section& keys, LessonStep& step) {
    if (keys["view"])
        step.view = static_cast<Quantity>(keys["view"]->choice(quantityNames));
    step.surface = keys["surface"] && keys["surface"]->boolean();
    step.logScale = keys["log"] && keys["log"]->boolean();
    if (keys["compare"])
        step.compare = methodOf(*keys["compare"], step.scene);
    if (keys["inspect"])
        step.inspect = pointOf(*keys["inspect"], step.scene.domain);
    if (keys["inspector"])
        step.inspector = static_cast<InspectorMode>(keys["inspector"]->choice(inspectorModeNames));
    if (keys["function"] && (step.function = keys["function"]->integer() - 1) < 0)
        throw keys["function"]->fault("shape functions are counted from 1.");
    if (keys["overlays"]) {
        step.overlays.emplace();
        for (const Entry& overlay : keys["overlays"]->list())
            step.overlays->push_back(static_cast<OverlayChoice>(overlay.choice(overlayNames)));
    }
}

LessonStep readStep(const Entry& entry, const LessonStep* before, const std::filesystem::path& folder) {
    const Section keys(entry, {"title", "text", "scene", "set", "view", "surface", "log", "compare", "inspect",
                               "inspector", "function", "overlays", "convergence", "sweep", "profile"});
    LessonStep step;
    step.title = keys.text("title");
    step.text = required(entry, keys, "text").text();
    step.scene = sceneOf(entry, keys, before, folder);
    readView(keys, step);
    for (const auto& [key, kind, read] : {std::tuple{"convergence", StudyKind::Convergence, &readConvergence},
                                          {"sweep", StudyKind::Sweep, &readSweep},
                                          {"profile", StudyKind::Profile, &readProfile}}) {
        if (!keys[key])
            continue;
        if (std::exchange(step.study, kind) != StudyKind::None)
            throw keys[key]->fault("a step shows one study. Move this one to a step of its own.");
        read(*keys[key], step);
    }
    return step;
}

} // namespace

Lesson readLesson(std::string_view toml, const std::filesystem::path& folder) {
    constexpr std::size_t mostSteps = 200;
    const toml::table file = parseToml(toml);
    checkFormat(file, lessonFormat);
    const Section keys(Entry(file, ""), {"format", "title", "summary", "steps"});
    Lesson lesson;
    std::tie(lesson.title, lesson.summary) = lessonHeading(toml);
    const std::vector<Entry> steps = keys["steps"] ? keys["steps"]->list() : std::vector<Entry>{};
    if (steps.empty() || steps.size() > mostSteps)
        throw badInput("steps",
                       "a lesson has from 1 to " + std::to_string(mostSteps) + " steps, each headed [[steps]].");
    for (const Entry& step : steps)
        lesson.steps.push_back(readStep(step, lesson.steps.empty() ? nullptr : &lesson.steps.back(), folder));
    return lesson;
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
