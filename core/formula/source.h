#pragma once

// The text of a formula on its way to the lexer, and the language in which it was written.

#include "core/base/text.h"

#include <algorithm>
#include <string>
#include <vector>

namespace ifelab {

/// The language that a formula was pasted from. The same text can have different values in two languages.
enum class Language {
    Plain, ///< the formula has no spelling that marks another language
    Latex,
    Python,
    Matlab,
    Mathematica,
    Cpp, ///< as in the expression strings of FEniCS
};

/// Detects the language by spellings that only one language has, such as "np." or ".^".
Language languageOf(std::u32string_view formula);

/// The characters of a formula after some translation. Each knows which typed characters it came from, so that an
/// error can point at what the user wrote.
struct Source {
    std::u32string letters;
    std::vector<std::pair<int, int>> spans; ///< for each letter, the half-open range of typed characters
    Language language = Language::Plain;

    void append(std::u32string_view text, std::pair<int, int> span) {
        letters += text;
        spans.resize(letters.size(), span);
    }
    char32_t at(std::size_t place) const { return place < letters.size() ? letters[place] : U'\0'; }
    std::size_t pastBlanks(std::size_t place) const {
        while (isBlank(at(place)))
            ++place;
        return place;
    }
};

inline bool among(char32_t letter, std::u32string_view set) {
    return set.find(letter) != std::u32string_view::npos;
}
inline bool isDigit(char32_t c) {
    return c >= U'0' && c <= U'9';
}
inline bool isLatin(char32_t c) {
    return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z');
}
inline bool holds(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

} // namespace ifelab
