#include "core/formula/source.h"

namespace ifelab {
namespace {

bool isCapital(char32_t c) {
    return c >= U'A' && c <= U'Z';
}

/// Whether `test` holds for the text before and the text after some place where `mark` stands.
template <class Test>
bool hasMark(std::u32string_view formula, std::u32string_view mark, const Test& test) {
    for (std::size_t k = formula.find(mark); k != std::u32string_view::npos; k = formula.find(mark, k + 1))
        if (test(formula.substr(0, k), formula.substr(k + mark.size())))
            return true;
    return false;
}

/// Whether the text ends with a name like those of Mathematica's functions: Sin or ArcTan, but not X.
bool endsWithCapitalisedWord(std::u32string_view text) {
    text = text.substr(0, text.find_last_not_of(U' ') + 1);
    std::size_t start = text.size();
    while (start > 0 && (isLatin(text[start - 1]) || isDigit(text[start - 1])))
        --start;
    while (start < text.size() && isDigit(text[start]))
        ++start;
    return start + 1 < text.size() && isCapital(text[start]) && isLatin(text[start + 1]);
}

} // namespace

Language languageOf(std::u32string_view formula) {
    using Text = std::u32string_view;
    const auto hasAny = [&](std::initializer_list<Text> marks) {
        return std::ranges::any_of(marks, [&](Text mark) { return formula.find(mark) != Text::npos; });
    };
    const auto isCommand = [](Text, Text after) { // and not Mathematica's \[Theta]
        return after.size() < 2 || after[0] != U'[' || !isCapital(after[1]);
    };
    const auto followsNoDigit = [](Text before, Text) { return before.empty() || !isDigit(before.back()); };
    if (hasAny({U"^{", U"_{", U"$"}) || hasMark(formula, U"\\", isCommand))
        return Language::Latex;
    if (hasAny({U"@", U".^", U"~="}) || hasMark(formula, U".*", followsNoDigit) ||
        hasMark(formula, U"./", followsNoDigit))
        return Language::Matlab;
    if (hasAny({U"**", U"np.", U"numpy.", U"math.", U"sp.", U"sympy.", U"scipy.", U"ufl.", U"conditional("}) ||
        (hasAny({U"lambda "}) && hasAny({U":"}) && !hasAny({U"?"})))
        return Language::Python;
    if (hasAny({U"\\[", U"*^", U":="}) ||
        hasMark(formula, U"[", [](Text before, Text) { return endsWithCapitalisedWord(before); }))
        return Language::Mathematica;
    if (hasAny({U"x[0]", U"std::", U"M_PI", U"DOLFIN_"}) && !hasAny({U"^"}))
        return Language::Cpp;
    return hasAny({U";"}) ? Language::Matlab : Language::Plain;
}

} // namespace ifelab
