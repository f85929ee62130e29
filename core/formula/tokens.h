#pragma once

// Rewrites the lexer's words, as people type and paste them (2x, |x|, x[0], not a), into the tokens of a strict
// grammar, in which every product has its sign and all brackets are round.

#include "core/formula/words.h"

namespace ifelab {

/// Throws an Error for `key`.
std::vector<Token> tokenize(std::string_view formula, const std::string& key,
                            const std::vector<std::string>& variables);

bool isComparison(const Token& token);

} // namespace ifelab
