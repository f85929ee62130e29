#include "core/editing/unused_settings.h"

#include "core/base/text.h"
#include "core/editing/edits.h"

namespace ifelab {
namespace {

bool isUsed(Scene scene, const std::string& name) {
    const Scene replaced = withoutParameter(scene, name);
    std::erase_if(scene.parameters, [&](const Parameter& parameter) { return parameter.name == name; });
    return scene != replaced;
}

} // namespace

std::vector<Notice> unusedSettingWarnings(const Scene& scene, const std::vector<Setting>& settings) {
    std::vector<Notice> warnings;
    for (const Setting& setting : settings) {
        const std::vector<std::string> path = split(setting.key, '.');
        if (path.size() != 2 || lowerCase(path[0]) != "parameters" || isUsed(scene, path[1]))
            continue;
        std::vector<std::string> others;
        for (const Parameter& parameter : scene.parameters)
            if (isUsed(scene, parameter.name))
                others.push_back(parameter.name);
        if (!others.empty())
            warnings.emplace_back("unused-data", setting.key,
                                  "No formula uses the parameter " + inQuotes(path[1]) + ".",
                                  choiceHint(path[1], others));
    }
    return warnings;
}

} // namespace ifelab
