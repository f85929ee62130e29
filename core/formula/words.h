#pragma once

// The lexer of formulas.

#include "core/formula/source.h"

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

/// Divides a formula into numbers, names and signs, each in its canonical spelling, without checking the grammar.
/// Throws an Error for `key`.
///
/// A name in `variables` always wins over a function, a keyword or another spelling. Only a bare name can be a
/// variable: np.sin and the LaTeX command \sin are the function in any case.
std::vector<Token> wordsOf(std::string_view formula, const std::string& key, const std::vector<std::string>& variables);

/// Whether a formula would read this text as one name.
bool isName(std::string_view text);

} // namespace ifelab
