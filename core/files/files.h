#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

namespace ifelab {

/// Reads a UTF-8 file within the size limit, as `decodeText` gives it.
std::string readTextFile(const std::filesystem::path& path);

/// Whether two paths lead to one file, which need not exist yet.
bool isSameFile(const std::filesystem::path& a, const std::filesystem::path& b);

/// Replaces the file in one step, so that a failure at any moment leaves the old one whole. A device, a pipe or a link
/// is written through, and the program's own output is added to.
void writeAtomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void writeAtomically(const std::filesystem::path& path, std::string_view text);

} // namespace ifelab
