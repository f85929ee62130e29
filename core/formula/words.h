#pragma once

#include "core/formula/language.h"

#include <string>
#include <string_view>
#include <vector>

namespace ifelab {

struct Token {
    enum class Kind { Number, Name, Function, Operator, Open, Close, Comma };

    Kind kind = Kind::Operator;
    std::string text;
    int position = 0; ///< in characters of the typed text
    int end = 0;
    std::string spelling{}; ///< as it was typed, such as "and" for &&; empty or a space for a * that was left out
    Language language = Language::Plain;
    int depth = 0; ///< the number of brackets round it
};

/// Divides a formula into numbers, names and signs, each in its one spelling, without regard to their order. Throws an
/// Error for `key`. Names in `variables` take precedence over those of functions and over spelling variants.
std::vector<Token> wordsOf(std::string_view formula, const std::string& key, const std::vector<std::string>& variables);

/// Whether a formula would read this text as one name.
bool isName(std::string_view text);

} // namespace ifelab
