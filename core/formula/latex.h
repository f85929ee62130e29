#pragma once

// Translates LaTeX, as papers and Desmos write it, into plain notation.

#include "core/formula/source.h"

namespace ifelab {

/// The translation keeps a backslash before each function that a command or a pair of delimiters stands for. The lexer
/// then does not mistake the function for a parameter of the same name. Throws an Error for `key`.
Source fromLatex(const Source& latex, const std::string& key, const std::vector<std::string>& variables);

/// The plain notation for the Greek letter of this name, with a space on each side. It is the letter itself if some
/// variable begins with that letter, and otherwise the name.
std::u32string nameOfGreek(const std::string& name, const std::vector<std::string>& variables);

} // namespace ifelab
