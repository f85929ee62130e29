#include "core/formula/latex_cursor.h"

#include "core/base/text.h"
#include "core/formula/functions.h"

#include <map>

namespace ifelab {
namespace {

/// Commands that stand for plain text. Each pair of delimiters has its own kind of bracket, so that a wrong partner is
/// refused.
const std::map<std::string, std::u32string> plainCommands{
    {"cdot", U"×"},   {"times", U"×"},        {"ast", U"×"},      {"div", U"÷"},
    {"le", U"≤"},     {"leq", U"≤"},          {"leqslant", U"≤"}, {"ge", U"≥"},
    {"geq", U"≥"},    {"geqslant", U"≥"},     {"ne", U"≠"},       {"neq", U"≠"},
    {"lt", U"<"},     {"gt", U">"},           {"land", U"∧"},     {"wedge", U"∧"},
    {"lor", U"∨"},    {"vee", U"∨"},          {"neg", U"¬"},      {"lnot", U"¬"},
    {"vert", U"|"},   {"Vert", U"|"},         {"|", U"|"},        {"lvert", U" \\abs{"},
    {"rvert", U"}"},  {"lVert", U" \\abs{"},  {"rVert", U"}"},    {"lfloor", U" \\floor("},
    {"rfloor", U")"}, {"lceil", U" \\ceil["}, {"rceil", U"]"}};

/// Commands that print a gap, and those that print nothing.
const std::vector<std::string> gapCommands{",", ";", ":", ">", " ", "\n", "quad", "qquad", "thinspace", "enspace"};
const std::vector<std::string> silentCommands =
    split("! ( ) [ ] displaystyle textstyle big bigl bigr Big Bigl Bigr bigg biggl biggr Bigg Biggl Biggr", ' ');

const std::map<std::string, LatexDelimiter> delimiters{{"(", {")", U""}},
                                                       {"[", {"]", U""}},
                                                       {"\\{", {"\\}", U""}},
                                                       {"\\lbrace", {"\\rbrace", U""}},
                                                       {"\\lbrack", {"\\rbrack", U""}},
                                                       {".", {".", U""}},
                                                       {"|", {"|", U" \\abs"}},
                                                       {"\\|", {"\\|", U" \\abs"}},
                                                       {"\\vert", {"\\vert", U" \\abs"}},
                                                       {"\\Vert", {"\\Vert", U" \\abs"}},
                                                       {"\\lvert", {"\\rvert", U" \\abs"}},
                                                       {"\\lVert", {"\\rVert", U" \\abs"}},
                                                       {"\\lfloor", {"\\rfloor", U" \\floor"}},
                                                       {"\\lceil", {"\\rceil", U" \\ceil"}}};

} // namespace

const std::u32string* LatexCursor::plainTextOf(const std::string& command) {
    return plainCommands.contains(command) ? &plainCommands.at(command) : nullptr;
}

const LatexDelimiter* LatexCursor::delimiterOf(const std::string& opener) {
    return delimiters.contains(opener) ? &delimiters.at(opener) : nullptr;
}

bool LatexCursor::isSpacing(const std::string& command) {
    return holds(gapCommands, command) || holds(silentCommands, command);
}

bool LatexCursor::isFont(const std::string& command) {
    return holds({"operatorname", "mathrm", "text", "mathit"}, command);
}

bool LatexCursor::isFraction(const std::string& command) {
    return holds({"frac", "dfrac", "tfrac"}, command);
}

std::string LatexCursor::nextCommand() const {
    return peek() == U'\\' ? LatexCursor(*this).readToken().substr(1) : "";
}

std::string LatexCursor::readToken() {
    const std::size_t first = place_;
    if (!atEnd() && text_[place_++] == U'\\' && !atEnd() && isLatin(text_[place_++]))
        while (isLatin(peek()))
            ++place_;
    return encodeUtf8(text_.substr(first, place_ - first));
}

std::optional<std::u32string> LatexCursor::readRaw() {
    skipBlanks();
    const std::size_t last = peek() == U'{' ? text_.find(U'}', place_) : place_;
    if (last >= text_.size())
        return std::nullopt;
    const std::size_t first = std::exchange(place_, last + 1);
    return std::u32string(last == first ? text_.substr(first, 1) : text_.substr(first + 1, last - first - 1));
}

bool LatexCursor::skipBlanks() {
    bool gap = false;
    for (; isBlank(peek()) || peek() == U'~' || isSpacing(nextCommand()); readToken())
        gap = gap || peek() == U'~' || holds(gapCommands, nextCommand());
    return gap;
}

/// The character that comes next, or the one that the next command stands for.
char32_t LatexCursor::nextSign() const {
    const std::string command = nextCommand();
    if (command == "right" || command == "}")
        return U')';
    return plainCommands.contains(command) ? plainCommands.at(command)[0] : peek();
}

bool LatexCursor::atFunction() const {
    std::string name = nextCommand();
    if (isFont(name)) {
        LatexCursor ahead = *this;
        ahead.readToken();
        name = trimmed(encodeUtf8(ahead.readRaw().value_or(U"")));
    }
    return name != "sqrt" && !plainCommands.contains(name) && findFunction(name) != nullptr;
}

bool LatexCursor::atProductSign() const {
    return among(nextSign(), U"*×·⋅/÷");
}

bool LatexCursor::atBracket() const {
    LatexCursor ahead = *this;
    if (nextCommand() == "left") {
        ahead.readToken();
        ahead.skipBlanks();
    }
    const std::string token = ahead.readToken();
    return token != "." && delimiters.contains(token) && delimiters.at(token).function.empty();
}

bool LatexCursor::atSimpleFactor() const {
    const std::string command = nextCommand();
    return isLatin(peek()) || isDigit(peek()) || among(peek(), U"._") || !greekName(peek()).empty() ||
           greekLetter(command) != 0 || isFraction(command) || command == "sqrt";
}

bool LatexCursor::atEulersNumber() const {
    LatexCursor ahead = *this;
    if (ahead.readToken() != "e")
        return false;
    ahead.skipBlanks();
    return ahead.peek() == U'^' || place_ == 0 || !isLatin(text_[place_ - 1]);
}

bool LatexCursor::atEndOfTerm(bool insideBars) const {
    return atEnd() || sees(U"!=") || among(nextSign(), U"+-−–<>=≤≥≠∧∨&?:,)]}") || (nextSign() == U'|' && insideBars);
}

bool LatexCursor::atEndOfArgument(bool insideBars) const {
    LatexCursor ahead = *this;
    if (atProductSign()) {
        ahead.readToken();
        ahead.skipBlanks();
    }
    return atEndOfTerm(insideBars) || ahead.atFunction();
}

} // namespace ifelab
