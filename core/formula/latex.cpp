#include "core/formula/latex.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/formula/latex_cursor.h"

namespace ifelab {
namespace {

/// A translated argument as TeX prints it: without its outer brackets, its braces and its blanks.
std::u32string printedForm(const Source& argument) {
    std::u32string text = argument.letters.substr(1, argument.letters.size() - 2);
    std::erase_if(text, [](char32_t c) { return isBlank(c) || among(c, U"{}"); });
    std::ranges::replace_if(
        text, [](char32_t c) { return among(c, U"−–"); }, U'-');
    return text;
}

int bracketStep(char32_t c) {
    return among(c, U"([{") ? 1 : among(c, U")]}") ? -1 : 0;
}

/// Whether a bracketed group holds one of these signs outside all inner brackets.
bool holdsAtTop(std::u32string_view group, std::u32string_view signs) {
    int depth = 0;
    return std::ranges::any_of(group, [&](char32_t c) { return (depth += bracketStep(c)) == 1 && among(c, signs); });
}

/// A recursive descent in which each `copy` function reads one construct of LaTeX and writes its plain form.
class Translator {
public:
    Translator(const Source& latex, const std::string& key, const std::vector<std::string>& variables)
        : latex_(latex), in_(latex.letters), key_(key), variables_(variables) {}

    Source translate() {
        while (!in_.atEnd())
            copyAtom();
        out_.language = Language::Latex;
        return std::move(out_);
    }

private:
    std::pair<int, int> span() const {
        return {latex_.spans[start_].first,
                latex_.spans[std::clamp(in_.place(), start_ + 1, latex_.spans.size()) - 1].second};
    }
    Fault fault(const std::string& cause) const { return badInput(key_, cause, span().first); }
    void put(std::u32string_view text) { out_.append(text, span()); }
    void put(const Source& part) {
        out_.letters += part.letters;
        out_.spans.insert(out_.spans.end(), part.spans.begin(), part.spans.end());
    }
    std::u32string_view writtenSince(std::size_t first) const {
        return std::u32string_view(out_.letters).substr(first);
    }
    /// The translation so far, without the blanks at its end.
    std::u32string_view written() const { return writtenSince(0).substr(0, out_.letters.find_last_not_of(U' ') + 1); }

    /// What `copy` writes, as a text of its own that is not added to the translation.
    template <class Copy>
    Source translatedApart(const Copy& copy) {
        Source kept = std::exchange(out_, {});
        copy();
        return std::exchange(out_, std::move(kept));
    }

    std::u32string readRaw() {
        const std::optional<std::u32string> text = in_.readRaw();
        if (!text)
            throw fault("this stops short. Add what follows, in braces.");
        return *text;
    }

    /// Whether a bar was opened in the translation, from `end` back to the innermost open bracket, and not closed.
    bool hasOpenBar(std::size_t end) const {
        bool open = false;
        for (int depth = 0; end > 0 && (depth += bracketStep(out_.letters[--end])) <= 0;)
            open = open != (depth == 0 && out_.letters[end] == U'|');
        return open;
    }

    void copyUntil(std::u32string_view closer) {
        while (!in_.atEnd() && !in_.sees(closer))
            copyAtom();
    }

    /// Copies from the next bracket to its partner. If it has no partner, the tokenizer reports that.
    void copyGroup(std::u32string_view closer) {
        start_ = in_.place();
        put(decodeUtf8(in_.readToken()));
        copyUntil(closer);
        if (!in_.atEnd())
            copyAtom();
    }

    /// Copies a group in braces, or else one token, and puts it in round brackets. TeX reads x^10 as x^1 times 0, which
    /// few authors mean, so a digit may follow a lone token only where another argument is due.
    void copyArgument(bool anotherFollows = false) {
        in_.skipBlanks();
        if (in_.atEnd())
            throw fault("this stops short. Add what follows, in braces.");
        put(U"(");
        const bool isSign = among(in_.peek(), U"+-−.");
        const bool mustStandAlone = !anotherFollows && (isDigit(in_.peek()) || isLatin(in_.peek()));
        if (in_.peek() == U'{')
            copyGroup(U"}");
        else
            copyAtom();
        if (isSign || (mustStandAlone && isDigit(in_.peek(in_.peek() == U'.' ? 1 : 0))))
            throw fault("LaTeX takes only one character here. Put all that belongs together in braces, as in x^{10}.");
        put(U")");
    }

    /// Copies one letter, command or bracketed group.
    void copyAtom() {
        start_ = in_.place();
        if (++depth_ > limits::formulaNesting)
            throw fault("brackets nest more than " + std::to_string(limits::formulaNesting) + " deep, the limit.");
        const char32_t c = in_.peek();
        if (c == U'(' || c == U'[') {
            copyGroup(c == U'(' ? U")" : U"]");
        } else if (c == U'{') {
            copyUnprintedGroup();
        } else if (const std::string token = in_.readToken(); c == U'\\') {
            copyCommand(token.substr(1));
        } else if (c == U'_' && !written().empty()) {
            copySubscript();
        } else {
            put(c == U'~' || isBlank(c) ? U" " : std::u32string(1, c));
            if (c == U'^')
                copyArgument();
        }
        --depth_;
    }

    /// Copies braces that are not an argument. TeX does not print them, so 2{x+y} looks like 2x + y, and is refused.
    void copyUnprintedGroup() {
        const std::size_t first = out_.letters.size();
        const bool startsTerm = written().empty() || among(written().back(), U"([{|,+<>=≤≥");
        copyGroup(U"}");
        in_.skipBlanks();
        if (holdsAtTop(writtenSince(first), U"+-−–") && !(startsTerm && in_.atEndOfTerm(hasOpenBar(first))))
            throw fault("LaTeX does not print these braces, so it is not clear that they group. Write round brackets.");
    }

    /// r_{0} is the parameter r_0, or r0 if the scene has only that.
    void copySubscript() {
        out_.letters.resize(written().size());
        out_.spans.resize(out_.letters.size());
        in_.skipBlanks();
        if (isLatin(in_.peek())) // the rest of a name such as beta_minus
            return put(U"_");
        std::u32string index = readRaw();
        std::erase_if(index, isBlank);
        index = index == U"-" ? U"minus" : index == U"+" ? U"plus" : index;
        if (!std::all_of(index.begin(), index.end(), [](char32_t c) { return isLatin(c) || isDigit(c); }))
            throw fault("a subscript may hold only letters and digits, as in r_{0}.");
        const auto isVariableWith = [&](const std::u32string& ending) {
            return std::ranges::any_of(variables_, [&](const std::string& name) {
                const std::u32string letters = decodeUtf8(name);
                return name != "pi" && letters.size() > ending.size() && (out_.letters + ending).ends_with(letters);
            });
        };
        put((isVariableWith(index) && !isVariableWith(U"_" + index) ? index : U"_" + index) + U" ");
    }

    void copyCommand(std::string name) {
        if (LatexCursor::isFont(name)) {
            name = trimmed(encodeUtf8(readRaw()));
            const bool isName = holds(variables_, name) || findFunction(name) == nullptr;
            return isName ? put(U" " + decodeUtf8(name) + U" ") : copyFunction(name);
        }
        if (LatexCursor::isSpacing(name))
            put(U" ");
        else if (const std::u32string* text = LatexCursor::plainTextOf(name))
            put(*text);
        else if (name == "left")
            copyDelimited();
        else if (name == "{")
            copyBraced();
        else if (LatexCursor::isFraction(name))
            copyFraction();
        else if (name == "sqrt")
            copyRoot();
        else if (greekLetter(name) != 0)
            put(nameOfGreek(name, variables_));
        else if (findFunction(name) != nullptr)
            copyFunction(name);
        else if (name == "right" || name == "}")
            throw fault("this bracket closes nothing. Delete it, or add its partner.");
        else
            throw fault(name == "begin" ? "cases cannot be read. Write a choice as condition ? a : b."
                        : name == "pm"
                            ? "± gives two formulas. Choose one sign."
                            : inQuotes("\\" + name) + " is not a LaTeX command that formulas know. They know \\frac, "
                                                      "\\sqrt, Greek letters and the usual functions.");
    }

    /// Desmos writes restricted domains and piecewise functions as conditions in printed braces.
    void refuseConditionsSince(std::size_t first) const {
        if (holdsAtTop(writtenSince(first), U"<>:=≤≥≠"))
            throw fault("conditions in braces cannot be read. Write a choice as condition ? a : b.");
    }

    void copyBraced() {
        const std::size_t first = out_.letters.size();
        put(U"(");
        copyUntil(U"\\}");
        refuseConditionsSince(first);
        if (!in_.readToken().empty())
            put(U")");
    }

    void copyDelimited() {
        in_.skipBlanks();
        const std::string opener = in_.readToken();
        const LatexDelimiter* pair = LatexCursor::delimiterOf(opener);
        if (pair == nullptr)
            throw fault(inQuotes("\\left" + opener) +
                        " is not a bracket that formulas know. Write \\left( or \\left|.");
        const std::size_t first = out_.letters.size();
        put(pair->function + U"(");
        while (!in_.atEnd() && in_.nextCommand() != "right")
            copyAtom();
        if (opener == "\\{" || opener == "\\lbrace")
            refuseConditionsSince(first);
        if (in_.atEnd())
            return; // the bracket is reported as open
        start_ = in_.place();
        in_.readToken();
        in_.skipBlanks();
        if (in_.readToken() != pair->closer)
            throw fault("this does not match its \\left" + opener + ". Write \\right" + pair->closer + " here.");
        put(U")");
    }

    void copyFraction() {
        const std::u32string_view before = written();
        const std::size_t other = before.find_last_not_of(U"0123456789");
        const bool followsWholeNumber =
            other + 1 < before.size() &&
            (other == std::u32string_view::npos || !(isLatin(before[other]) || among(before[other], U"._")));
        put(U"(");
        const Source above = translatedApart([&] { copyArgument(true); });
        const Source below = translatedApart([&] { copyArgument(); });
        const std::u32string numerator = printedForm(above);
        const std::u32string denominator = printedForm(below);
        if (followsWholeNumber && std::ranges::all_of(numerator + denominator, isDigit))
            throw fault("a whole number before a fraction may be added to it, or be a factor. Put in a + or a \\cdot.");
        if (numerator.starts_with(U'd') && denominator.size() > 1 && denominator[0] == U'd' &&
            among(denominator[1], U"xyzrt"))
            throw fault("derivatives cannot be read. Write the derivative out.");
        put(above);
        put(U"/");
        put(below);
        put(U")");
    }

    void copyRoot() {
        in_.skipBlanks();
        const Source degree = in_.peek() == U'[' ? translatedApart([&] { copyAtom(); }) : Source();
        if (degree.letters.empty() || printedForm(degree) == U"3") { // the power 1/3 would miss the root of 1000
            put(degree.letters.empty() ? U" \\sqrt" : U" \\cbrt");
            return copyArgument();
        }
        put(U"(");
        copyArgument();
        put(U"^(1/");
        put(degree);
        put(U"))");
    }

    /// \sin^{2} 3x is the square of sin(3x), and \sin^{-1} the inverse.
    void copyFunction(std::string name) {
        const std::string command = name;
        Source base;
        Source power;
        for (in_.skipBlanks(); (in_.peek() == U'^' && power.letters.empty()) ||
                               (in_.peek() == U'_' && name == "log" && base.letters.empty());
             in_.skipBlanks()) {
            Source& script = in_.readToken() == "_" ? base : power;
            script = translatedApart([&] { copyArgument(); });
        }
        if (name == "log" && base.letters.empty())
            throw fault("\\log has base 10 in Desmos, and base e in many books. Write \\ln or \\log_{10}.");
        if (const std::u32string exponent = power.letters.empty() ? U"" : printedForm(power);
            exponent == U"-1" && findFunction("a" + name) != nullptr) {
            name = "a" + name;
            power = {};
        } else if (exponent.starts_with(U'-') || exponent.starts_with(U'(')) {
            throw fault("this exponent could mean a power, an inverse or a derivative. For a power, write (" + name +
                        "(x))^{-1} or the like.");
        }
        const bool insideBars = hasOpenBar(out_.letters.size());
        if (base.letters.empty()) {
            put(U"(\\" + decodeUtf8(name));
            copyFunctionArgument(command, insideBars);
            put(U")");
        } else {
            put(U" \\Log[");
            put(base);
            put(U",");
            copyFunctionArgument(command, insideBars);
            put(U"]");
        }
        if (!power.letters.empty()) {
            put(U"^");
            put(power);
        }
    }

    void copyFunctionArgument(const std::string& name, bool insideBars) {
        if (in_.atBracket())
            return copyAtom();
        if (!(in_.peek() == U'{' ? copyArgumentInBraces(insideBars) : copyBareArgument(insideBars)))
            throw fault("it is not clear where the argument ends. Put it in brackets, as in \\" + name + "(2x).");
    }

    /// Returns whether the argument ends unambiguously. TeX does not print the braces, so \sin{\pi}x looks like the
    /// sine of πx.
    bool copyArgumentInBraces(bool insideBars) {
        LatexCursor inside = in_;
        inside.readToken();
        inside.skipBlanks();
        copyGroup(U"}");
        return in_.skipBlanks() || inside.atBracket() || in_.atProductSign() || in_.atEndOfArgument(insideBars);
    }

    /// Copies an argument without brackets, and returns whether it ends unambiguously. The argument is a product of
    /// numbers and letters without a gap, such as 2πx, or else one function or one pair of bars. A bracket or an
    /// exponential after it is ambiguous, since it may belong to the argument or not.
    bool copyBareArgument(bool insideBars) {
        put(U"(");
        const std::size_t first = in_.place();
        const bool isFunction = in_.atFunction();
        const bool isClosed = isFunction || in_.peek() == U'|' || in_.nextCommand() == "left";
        if (in_.peek() == U'|')
            copyGroup(U"|");
        else if (isClosed || in_.peek() == U'-')
            copyAtom();
        const auto continuesProduct = [&] {
            return in_.atSimpleFactor() && (in_.place() == first || !in_.atEulersNumber());
        };
        for (std::size_t end = in_.place();
             !in_.skipBlanks() && (in_.peek() == U'^' || (!isClosed && continuesProduct())); end = in_.place()) {
            put(in_.place() > end ? U" " : U"");
            copyAtom();
        }
        put(U")");
        return in_.place() > first && (isFunction ? in_.atEndOfTerm(insideBars) : in_.atEndOfArgument(insideBars));
    }

    const Source& latex_;
    LatexCursor in_;
    const std::string& key_;
    const std::vector<std::string>& variables_;
    Source out_;
    std::size_t start_ = 0; ///< where the atom that is being copied begins
    int depth_ = 0;
};

} // namespace

Source fromLatex(const Source& latex, const std::string& key, const std::vector<std::string>& variables) {
    return Translator(latex, key, variables).translate();
}

std::u32string nameOfGreek(const std::string& name, const std::vector<std::string>& variables) {
    const std::string word = name.starts_with("var") && name != "varpi" ? name.substr(3) : name;
    const std::u32string letter(1, word == "epsilon" ? U'ε' : greekLetter(word));
    const auto begins = [&](const std::string& variable) { return variable.starts_with(encodeUtf8(letter)); };
    const bool wouldBePi = word == "Pi" && !holds(variables, word); // as Mathematica spells the constant
    return U" " + (wouldBePi || std::ranges::any_of(variables, begins) ? letter : decodeUtf8(word)) + U" ";
}

} // namespace ifelab
