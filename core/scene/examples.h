#pragma once

// The scenes and lessons that are built into the program. `folder` is "examples" or "lessons".

#include <string>
#include <string_view>
#include <vector>

namespace ifelab {

/// A built-in scene or lesson.
struct BuiltIn {
    std::string name;
    std::string_view toml;
};

/// The TOML files in one folder of resources/, by name.
std::vector<BuiltIn> builtIns(std::string_view folder);

/// Throws for an unknown name.
std::string builtInText(const std::string& name, std::string_view folder);

/// Whether a name is that of a file, or looks like one, rather than of a built-in.
bool namesFile(const std::string& name);

/// The text of a file or, if there is no such file, of the built-in of that name.
std::string fileOrBuiltIn(const std::string& name, std::string_view folder);

} // namespace ifelab
