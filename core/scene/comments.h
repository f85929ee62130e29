#pragma once

// Carries a user's comments over when a scene or a lesson is saved again.

#include <filesystem>
#include <string>
#include <string_view>

namespace ifelab {

/// TOML text with the comments of an older version of it, each beside the key or table that it stood by. Those whose
/// key is gone move to its table, or to the end.
std::string withCommentsOf(std::string_view older, std::string_view text);

/// The same, with the comments of a file. If that cannot be read, the text is returned as it is.
std::string withCommentsOfFile(const std::filesystem::path& older, const std::string& text);

} // namespace ifelab
