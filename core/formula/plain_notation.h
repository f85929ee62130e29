#pragma once

// The first stage of reading a formula. The later ones are words.h, tokens.h, syntax.h and parse.h.

#include "core/formula/source.h"

namespace ifelab {

/// Translates LaTeX and mathematical Unicode letters, and removes what surrounds a pasted formula, such as quotes or
/// "lambda x, y:". Throws an Error for `key`.
Source inPlainNotation(std::string_view formula, const std::string& key, const std::vector<std::string>& variables);

} // namespace ifelab
