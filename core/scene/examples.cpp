#include "core/scene/examples.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/files.h"
#include "core/files/resources.h"

#include <algorithm>

namespace ifelab {

std::vector<BuiltIn> builtIns(std::string_view folder) {
    std::vector<BuiltIn> found;
    for (const Resource& resource : resources())
        if (const std::filesystem::path path(resource.path); path.parent_path() == folder)
            found.push_back({path.stem().string(), resource.text});
    const auto digits = [](const BuiltIn& each) { return each.name.find_first_not_of("0123456789"); };
    std::ranges::stable_sort(found, {}, digits); // 10 after 9
    return found;
}

std::string builtInText(const std::string& name, std::string_view folder) {
    std::vector<std::string> names;
    for (const BuiltIn& builtIn : builtIns(folder)) {
        if (builtIn.name == lowerCase(name))
            return std::string(builtIn.toml);
        names.push_back(builtIn.name);
    }
    throw badInput(name,
                   "is neither a file nor one of the built-in " + std::string(folder) + ". " + choiceHint(name, names));
}

bool namesFile(const std::string& name) {
    std::error_code ignored;
    return name.find_first_of("./") != std::string::npos || std::filesystem::is_regular_file(name, ignored);
}

std::string fileOrBuiltIn(const std::string& name, std::string_view folder) {
    return namesFile(name) ? readTextFile(name) : builtInText(name, folder);
}

} // namespace ifelab
