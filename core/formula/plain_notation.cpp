#include "core/formula/plain_notation.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/formula/latex.h"

namespace ifelab {
namespace {

/// The ordinary form of a letter from Unicode's Mathematical Alphanumeric Symbols, in which PDFs set variables.
char32_t plainLetter(char32_t c) {
    if (c >= 0x1D400 && c < 0x1D6A4)
        return (c - 0x1D400) % 52 < 26 ? U'A' + (c - 0x1D400) % 52 : U'a' + (c - 0x1D400) % 52 - 26;
    if (c >= 0x1D6A8 && c < 0x1D7CA) {
        const char32_t place = (c - 0x1D6A8) % 58;
        return place < 25    ? U'Α' + place
               : place == 25 ? U'∇'
               : place < 51  ? U'α' + place - 26
                             : std::u32string_view(U"∂εϑκϕρπ")[place - 51];
    }
    if (c >= 0x1D7CE && c <= 0x1D7FF)
        return U'0' + (c - 0x1D7CE) % 10;
    const std::size_t odd = std::u32string_view(U"ℎℯⅇϵ").find(c);
    return odd == std::u32string_view::npos ? (c >= 0x2061 && c <= 0x2062 ? U' ' : c)
                                            : std::u32string_view(U"heeε")[odd];
}

/// Reads the head of a pasted definition: "f(x, y) =", "f[x_, y_] :=", "lambda x, y:" or "@(x, y)".
class Head {
public:
    Head(const Source& source, const std::string& key, const std::vector<std::string>& variables)
        : source_(source), key_(key), variables_(variables) {}

    /// The position at which the body of the definition begins, or 0 if the formula has no head.
    std::size_t end() {
        const std::string label = word();
        if (label.empty() || label == "lambda" || !take(U"="))
            next_ = 0;
        const std::size_t start = next_;
        if (take(U"@") && take(U"(") && arguments() && take(U")"))
            return checkedEnd();
        next_ = start;
        if (word() == "lambda" && arguments() && take(U":"))
            return checkedEnd();
        next_ = 0;
        const std::string name = word();
        if (name.empty() || findFunction(lowerCase(name)) != nullptr || !take(U"([") || !arguments() || !take(U")]"))
            return 0;
        take(U":");
        if (!take(U"=") || source_.at(next_) == U'=')
            return 0;
        const bool isPhi = name == "phi" || name == "φ" || name == "ϕ";
        if (arguments_.size() > 1 || isPhi || source_.letters.find(U"x[0]") != std::u32string::npos)
            return checkedEnd();
        if (holds(variables_, name)) // a product
            return 0;
        if (key_ == "interface.level_set")
            throw badInput(
                key_, "for the graph of a function, write y = … in place of " + name + "(" + arguments_[0] + ") = ….",
                0);
        return checkedEnd();
    }

private:
    bool take(std::u32string_view any) {
        next_ = source_.pastBlanks(next_);
        const bool found = among(source_.at(next_), any);
        next_ += found ? 1 : 0;
        return found;
    }

    std::string word() {
        next_ = source_.pastBlanks(next_);
        const std::size_t start = next_;
        for (char32_t c = source_.at(next_);
             isLatin(c) || !greekName(c).empty() || (next_ > start && (isDigit(c) || c == U'_')); c = source_.at(next_))
            ++next_;
        return encodeUtf8(std::u32string_view(source_.letters).substr(start, next_ - start));
    }

    bool arguments() {
        arguments_.clear();
        do
            arguments_.push_back(word());
        while (take(U","));
        return !holds(arguments_, "");
    }

    /// Returns the end of the head, after refusing any argument whose name the scene does not know.
    std::size_t checkedEnd() const {
        for (std::string name : arguments_) {
            if (name.ends_with('_'))
                name.pop_back();
            if (!holds(variables_, name) && !holds({"x", "y", "z", "X", "Y", "Z", "r", "θ", "t"}, name))
                throw badInput(key_, "the position is called x, y and z here. Rename " + inQuotes(name) + ".", 0);
        }
        return next_;
    }

    const Source& source_;
    const std::string& key_;
    const std::vector<std::string>& variables_;
    std::size_t next_ = 0;
    std::vector<std::string> arguments_;
};

/// "theta" if the text begins with Mathematica's \[Theta], and likewise for the other Greek letters. Otherwise empty.
std::string escapedGreekAt(std::u32string_view text) {
    if (!text.starts_with(U"\\[") || !among(U']', text))
        return {};
    const std::string name = lowerCase(encodeUtf8(text.substr(2, text.find(U']') - 2)));
    return greekLetter(name) != 0 ? name : "";
}

/// Blanks out a closing semicolon, and the quotes or dollar signs round a whole formula.
void dropEnds(Source& source) {
    std::u32string& text = source.letters;
    if (const std::size_t last = text.find_last_not_of(U" \t\r\n");
        source.at(last) == U';' && source.at(last - 1) != U'\\')
        text[last] = U' ';
    for (int pass = 0; pass < 2; ++pass) {
        const std::size_t first = text.find_first_not_of(U" \t\r\n");
        const std::size_t last = text.find_last_not_of(U" \t\r\n");
        if (first < last && among(text[first], U"\"'$`“‘") && among(text[last], U"\"'$`”’"))
            text[first] = text[last] = U' ';
    }
}

} // namespace

Source inPlainNotation(std::string_view formula, const std::string& key, const std::vector<std::string>& variables) {
    const std::u32string typed = decodeUtf8(formula);
    if (typed.size() > limits::formulaLength)
        throw badInput(key, "the formula has " + groupedText(static_cast<long long>(typed.size())) +
                                " characters, and the limit is " + groupedText(limits::formulaLength) + ".");
    Source source;
    source.language = languageOf(typed);
    for (int k = 0; k < countOf(typed);) {
        const std::string greek = escapedGreekAt(std::u32string_view(typed).substr(k));
        const int end = k + (greek.empty() ? 1 : countOf(greek) + 3);
        source.append(greek.empty() ? std::u32string(1, plainLetter(typed[k])) : nameOfGreek(greek, variables),
                      {k, end});
        k = end;
    }
    dropEnds(source);
    if (source.language == Language::Latex)
        source = fromLatex(source, key, variables);
    std::fill_n(source.letters.begin(), Head(source, key, variables).end(), U' ');
    return source;
}

} // namespace ifelab
