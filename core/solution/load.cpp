#include "core/solution/load.h"

#include "core/base/text.h"
#include "core/methods/table.h"

namespace ifelab {

Scene sceneFromText(std::string_view toml, const std::vector<Setting>& settings) {
    Scene scene = readScene(toml, settings);
    const auto isSet = [&](const std::string& key) {
        return std::any_of(settings.begin(), settings.end(),
                           [&](const Setting& setting) { return lowerCase(setting.key) == "method." + key; });
    };
    if (!isSet("name"))
        return scene;
    MethodChoice switched = switchedTo(scene.method, scene.method.name, scene.domain.dimension);
    if (isSet("degree"))
        switched.degree = scene.method.degree;
    for (const auto& option : scene.method.options)
        if (isSet(option.first))
            switched.options.insert(option);
    scene.method = std::move(switched);
    return scene;
}

} // namespace ifelab
