#include "core/output/scripts.h"

#include "core/base/text.h"
#include "core/scene/scene_file.h"
#include "core/scene/section.h"

namespace ifelab {
namespace {

/// The method is left to the settings, where it is easy to change and need not be the same for each solve.
std::string sceneWithoutMethod(const Scene& scene) {
    const std::string text = writeScene(scene);
    return text.substr(0, text.rfind("\n[method]\n"));
}

std::vector<Setting> settingsOf(const MethodChoice& method) {
    std::vector<Setting> settings{{"method.name", method.name}};
    if (method.degree)
        settings.push_back({"method.degree", std::to_string(*method.degree)});
    for (const auto& [key, value] : method.options)
        settings.push_back({"method." + key, value});
    return settings;
}

std::string coordinatesOf(const Reproduction& shown, std::string_view separator) {
    std::vector<std::string> numbers;
    for (const double coordinate : shown.inspected->head(shown.scene.domain.dimension))
        numbers.push_back(exactText(coordinate));
    return joined(numbers, separator);
}

constexpr const char* steeredRemark =
    "The window's scene was changed while its time ran. This solves the present one from t = 0.";

std::string pythonSolve(const std::string& name, const MethodChoice& method, std::optional<int> step) {
    std::vector<std::string> items;
    for (const auto& [key, value] : settingsOf(method))
        items.push_back(tomlString(key) + ": " + (key == "method.degree" ? value : tomlString(value)));
    return name + " = ifelab.solve(scene, {" + joined(items) + "}" + (step ? ", step=" + std::to_string(*step) : "") +
           ")\nprint(" + name + ", " + name + ".errors, " + name + ".estimate, sep=\"\\n\")\n";
}

std::string shellWord(const std::string& word) {
    const bool isPlain =
        lowerCase(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-+.,=/") == std::string::npos;
    return isPlain ? word : "'" + replacedAll(word, "'", "'\\''") + "'";
}

std::string commandLine(const std::string& command, const MethodChoice& method, std::optional<int> step) {
    std::string line = "printf %s \"$scene\" | ifelab-cli " + command + " /dev/stdin";
    for (const auto& [key, value] : settingsOf(method))
        line += " --set " + shellWord(joined({key, value}, "="));
    return line + (step ? " --step " + std::to_string(*step) : "");
}

} // namespace

std::string pythonFor(const Reproduction& shown) {
    std::string text = "import ifelab\n\n";
    if (shown.isSteered)
        text += std::string("# ") + steeredRemark + "\n";
    text += "scene = '''\n" +
            replacedAll(replacedAll(sceneWithoutMethod(shown.scene), "\\", "\\\\"), "'''", R"(\'\'\')") + "'''\n" +
            pythonSolve("run", shown.scene.method, shown.step);
    if (shown.inspected)
        text += "basis = run.basis((" + coordinatesOf(shown, ", ") + "))\nprint(basis)\n";
    return shown.comparison ? text + pythonSolve("other", *shown.comparison, shown.comparisonStep) : text;
}

std::string commandsFor(const Reproduction& shown) {
    // The remark is echoed, since an interactive zsh would take a comment for a command.
    std::string text = shown.isSteered ? "echo " + shellWord(steeredRemark) + " >&2\n" : "";
    text += "scene=" + shellWord(sceneWithoutMethod(shown.scene)) + "\n" +
            commandLine("solve", shown.scene.method, shown.step) + "\n";
    if (shown.inspected)
        text += commandLine("basis", shown.scene.method, shown.step) + " --at=" + coordinatesOf(shown, ",") + "\n";
    return shown.comparison ? text + commandLine("solve", *shown.comparison, shown.comparisonStep) + "\n" : text;
}

} // namespace ifelab
