#pragma once

#include "core/base/error.h"
#include "core/formula/language.h"

namespace ifelab {

/// The letters of a formula while it is brought into plain notation. Each remembers where it was typed.
struct Source {
    std::u32string letters;
    std::vector<std::pair<int, int>> spans; ///< the first typed character of each, and the one after its last
    Language language = Language::Plain;

    /// Takes off what surrounds a pasted formula, such as "lambda x, y:", and translates LaTeX. Throws an Error for
    /// `key`.
    static Source of(std::string_view formula, const std::string& key, const std::vector<std::string>& variables);

    void append(std::u32string_view text, std::pair<int, int> span) {
        letters += text;
        spans.resize(letters.size(), span);
    }
    char32_t at(std::size_t place) const { return place < letters.size() ? letters[place] : U'\0'; }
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
