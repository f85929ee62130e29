#pragma once

// Reading and writing whole files. Failures are thrown as an Error that names the file.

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

/// Writes a temporary file and renames it, so that a failure at any moment leaves the old file whole. A device or a
/// pipe is written to directly, and a link keeps pointing at the new contents. If the path is the program's own
/// standard output or error, the text is appended there.
void writeAtomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void writeAtomically(const std::filesystem::path& path, std::string_view text);

} // namespace ifelab
