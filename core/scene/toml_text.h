#pragma once

// What must be done to TOML as text, since toml++ keeps no comments and accepts no typographic characters.

#include <string>
#include <string_view>
#include <vector>

namespace ifelab {

/// A stretch of a TOML file.
struct TomlPiece {
    enum class Kind { Code, String, Comment };

    Kind kind;
    std::string_view text;
};

/// Divides the text as TOML's grammar does, strings of many lines included. Code is divided at line ends too.
std::vector<TomlPiece> tomlPieces(std::string_view text);

/// toml++ limits the nesting of brackets, but recurses once for each dot of a key. Throws for a key that has too many.
void checkKeyDepth(std::string_view text);

/// Undoes what mail, chat and word processors do to a file: code fences, curly quotes, odd spaces and minus signs. Bare
/// keys with other letters than ASCII are quoted. Strings and comments stay as they are, and so do line numbers.
std::string repairedToml(std::string_view text);

} // namespace ifelab
