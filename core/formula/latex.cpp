#include "core/formula/latex.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/functions.h"

#include <map>

namespace ifelab {
namespace {

/// Commands that stand for plain text, or for nothing.
const std::map<std::string, std::u32string> plainCommands{
    {"cdot", U"*"},      {"times", U"*"},    {"ast", U"*"},   {"div", U"/"},         {"le", U"≤"},
    {"leq", U"≤"},       {"leqslant", U"≤"}, {"ge", U"≥"},    {"geq", U"≥"},         {"geqslant", U"≥"},
    {"ne", U"≠"},        {"neq", U"≠"},      {"lt", U"<"},    {"gt", U">"},          {"land", U"&&"},
    {"wedge", U"&&"},    {"lor", U"||"},     {"vee", U"||"},  {"neg", U"¬"},         {"lnot", U"¬"},
    {"vert", U"|"},      {"lvert", U"abs("}, {"rvert", U")"}, {"lfloor", U"floor("}, {"rfloor", U")"},
    {"lceil", U"ceil("}, {"rceil", U")"},    {",", U" "},     {";", U" "},           {":", U" "},
    {"!", U" "},         {" ", U" "},        {"\n", U" "},    {"quad", U" "},        {"qquad", U" "},
    {"(", U" "},         {")", U" "},        {"[", U" "},     {"]", U" "},           {"displaystyle", U" "},
    {"big", U""},        {"Big", U""},       {"bigl", U""},   {"bigr", U""},         {"Bigl", U""},
    {"Bigr", U""},       {"bigg", U""},      {"biggl", U""},  {"biggr", U""},        {"}", U"}"}};

class Translator {
public:
    Translator(const Source& latex, const std::string& key, const std::vector<std::string>& variables)
        : in_(latex), key_(key), variables_(variables) {}

    Source translate() {
        while (!atEnd())
            copyAtom();
        out_.wasLatex = true;
        return std::move(out_);
    }

private:
    bool atEnd() const { return next_ >= in_.letters.size(); }
    char32_t peek() const { return in_.at(next_); }
    bool sees(std::u32string_view text) const {
        return std::u32string_view(in_.letters).substr(next_).starts_with(text);
    }
    std::pair<int, int> span() const {
        return {in_.spans[start_].first, in_.spans[std::clamp(next_, start_ + 1, in_.spans.size()) - 1].second};
    }
    Fault fault(const std::string& cause) const { return badInput(key_, cause, span().first); }
    void put(std::u32string_view text) { out_.append(text, span()); }

    void skipBlanks() {
        while (isBlank(peek()) || sees(U"\\,") || sees(U"\\ ") || sees(U"\\!"))
            next_ += peek() == U'\\' ? 2 : 1;
    }

    std::string readLetters() {
        std::string word;
        while (isLatin(peek()))
            word += static_cast<char>(in_.letters[next_++]);
        return word;
    }

    /// The name of the command that comes next, if one does.
    std::string nextCommand() const {
        std::string word;
        for (std::size_t k = next_ + 1; peek() == U'\\' && isLatin(in_.at(k)); ++k)
            word += static_cast<char>(in_.at(k));
        return word;
    }

    /// The text of a group in braces, or of one letter, as it stands.
    std::u32string readRaw() {
        skipBlanks();
        const std::size_t close = peek() == U'{' ? in_.letters.find(U'}', next_) : next_;
        if (close >= in_.letters.size())
            throw fault("this stops short. Add what follows, in braces.");
        const std::size_t first = std::exchange(next_, close + 1);
        return close == first ? std::u32string(1, in_.at(first)) : in_.letters.substr(first + 1, close - first - 1);
    }

    void copyUntil(std::u32string_view closer) {
        while (!atEnd() && !sees(closer))
            copyAtom();
    }

    /// A group in braces, or else one token, in round brackets.
    void copyArgument() {
        skipBlanks();
        if (atEnd())
            throw fault("this stops short. Add what follows, in braces.");
        put(U"(");
        if (isDigit(peek()) || isLatin(peek())) {
            start_ = next_++;
            put({&in_.letters[start_], 1});
        } else {
            copyAtom();
        }
        put(U")");
    }

    /// One letter, command or bracketed group.
    void copyAtom() {
        start_ = next_;
        if (++depth_ > limits::formulaNesting)
            throw fault("brackets nest more than " + std::to_string(limits::formulaNesting) + " deep, the limit.");
        const char32_t c = in_.letters[next_++];
        if (c == U'\\') {
            copyCommand();
        } else if (c == U'_' && (peek() == U'{' || isDigit(peek())) && !out_.letters.empty()) {
            copySubscript();
        } else {
            put({&c, 1});
            if (const std::size_t kind = std::u32string_view(U"([{").find(c); kind != std::u32string_view::npos) {
                copyUntil(std::u32string_view(U")]}").substr(kind, 1));
                if (!atEnd())
                    copyAtom();
            }
        }
        --depth_;
    }

    /// r_{0} is the parameter r0, if there is one, and otherwise r_0.
    void copySubscript() {
        std::u32string index = readRaw();
        index = index == U"-" ? U"minus" : index == U"+" ? U"plus" : index;
        if (!std::all_of(index.begin(), index.end(), [](char32_t c) { return isLatin(c) || isDigit(c); }))
            throw fault("a subscript may hold only letters and digits, as in r_{0}.");
        while (out_.letters.ends_with(U' ')) {
            out_.letters.pop_back();
            out_.spans.pop_back();
        }
        const bool isJoined = std::any_of(variables_.begin(), variables_.end(), [&](const std::string& name) {
            const std::u32string letters = decodeUtf8(name);
            return letters.size() > index.size() && (out_.letters + index).ends_with(letters);
        });
        put((isJoined ? U"" : U"_") + index + U" ");
    }

    void copyCommand() {
        std::string name = readLetters();
        if (name.empty() && !atEnd())
            name = encodeUtf8(std::u32string(1, in_.letters[next_++]));
        if (const std::size_t close = in_.letters.find(U']', next_); name == "[" && close != std::u32string::npos) {
            const std::string inside =
                lowerCase(encodeUtf8(in_.letters.substr(next_, close - next_))); // Mathematica's \[Theta]
            name = greekLetter(inside) != 0 ? inside : name;
            next_ = name == "[" ? next_ : close + 1;
        }
        if (holds({"operatorname", "mathrm", "text", "mathit"}, name)) {
            name = trimmed(encodeUtf8(readRaw()));
            if (findFunction(name) == nullptr)
                return put(U" " + decodeUtf8(name) + U" ");
        }
        if (const auto plain = plainCommands.find(name); plain != plainCommands.end())
            put(plain->second);
        else if (name == "left" || name == "{")
            copyDelimited(name);
        else if (name == "frac" || name == "dfrac" || name == "tfrac")
            copyFraction();
        else if (name == "sqrt")
            copyRoot();
        else if (greekLetter(name) != 0)
            copyGreek(name.starts_with("var") ? name.substr(3) : name);
        else if (findFunction(name) != nullptr)
            copyFunction(name);
        else if (name == "right")
            throw fault("this \\right has no \\left. Add its partner.");
        else
            throw fault(name == "begin" ? "cases cannot be read. Write a choice as condition ? a : b."
                        : name == "pm"
                            ? "± gives two formulas. Choose one sign."
                            : inQuotes("\\" + name) + " is not a LaTeX command that formulas know. They know \\frac, "
                                                      "\\sqrt, Greek letters and the usual functions.");
    }

    void copyGreek(const std::string& name) {
        const std::u32string letter(1, name == "epsilon" ? U'ε' : greekLetter(name));
        const auto begins = [&](const std::string& variable) { return variable.starts_with(encodeUtf8(letter)); };
        put(U" ");
        put(std::any_of(variables_.begin(), variables_.end(), begins) ? letter : decodeUtf8(name));
        put(U" ");
    }

    void copyDelimited(const std::string& command) {
        skipBlanks();
        if (command == "{" || sees(U"\\{")) { // Desmos restricts and chooses in these
            const std::u32string rest = in_.letters.substr(next_, in_.letters.find(U"\\}", next_) - next_);
            if (rest.find_first_of(U"<>:=≤≥") != std::u32string::npos || rest.find(U"\\le ") != std::u32string::npos ||
                rest.find(U"\\ge") != std::u32string::npos)
                throw fault("conditions in braces cannot be read. Write a choice as condition ? a : b.");
            if (command == "{")
                return put(U"{");
        }
        const auto readDelimiter = [&] {
            const std::string word = nextCommand();
            const char32_t c = peek();
            next_ = std::min(in_.letters.size(), next_ + (c == U'\\' ? 1 + std::max<std::size_t>(word.size(), 1) : 1));
            return c == U'|' || word.ends_with("vert") ? U"abs("
                   : word == "lfloor"                  ? U"floor("
                   : word == "lceil"                   ? U"ceil("
                                                       : U"(";
        };
        const std::u32string opener = readDelimiter();
        put(opener.size() > 1 ? U" " + opener : opener);
        copyUntil(U"\\right");
        if (atEnd())
            return; // the bracket is reported as open
        start_ = std::exchange(next_, next_ + 6);
        skipBlanks();
        readDelimiter();
        put(U")");
    }

    void copyFraction() {
        put(U"(");
        copyArgument();
        put(U"/");
        copyArgument();
        put(U")");
    }

    void copyRoot() {
        if (peek() != U'[') {
            put(U" sqrt");
            return copyArgument();
        }
        const Source degree = translatedApart([&] { copyAtom(); });
        put(U"(");
        copyArgument();
        put(U"^(1/");
        put(degree.letters);
        put(U"))");
    }

    template <class Copy>
    Source translatedApart(const Copy& copy) {
        Source kept = std::exchange(out_, {});
        copy();
        return std::exchange(out_, std::move(kept));
    }

    /// \sin^{2} 3x is the square of sin(3x), and \sin^{-1} the inverse.
    void copyFunction(std::string name) {
        std::u32string base;
        Source power;
        for (skipBlanks(); peek() == U'^' || (peek() == U'_' && name == "log"); skipBlanks()) {
            if (in_.letters[next_++] == U'_')
                base = translatedApart([&] { copyArgument(); }).letters;
            else
                power = translatedApart([&] { copyArgument(); });
        }
        if (name == "log" && base.empty())
            throw fault("\\log has base 10 in Desmos, and base e in many books. Write \\ln or \\log_{10}.");
        if (power.letters == U"({-1})") {
            if (findFunction("a" + name) == nullptr)
                throw fault("this inverse is not known. For the reciprocal, write 1/" + name + "(x).");
            name = "a" + name;
            power = {};
        }
        put(U"(" + decodeUtf8(name));
        if (peek() == U'(' || peek() == U'[' || peek() == U'{' || sees(U"\\left(") || sees(U"\\left["))
            copyAtom();
        else
            copyBareArgument(name);
        put((base.empty() ? U"" : U"/ln" + base) + U")" + (power.letters.empty() ? U"" : U"^" + power.letters));
    }

    /// It runs on as far as the product does, or up to the next function.
    void copyBareArgument(const std::string& name) {
        put(U"(");
        const std::size_t first = next_;
        for (skipBlanks(); !atEnd(); skipBlanks()) {
            const std::string command = nextCommand();
            const bool isFactor =
                isLatin(peek()) || isDigit(peek()) || among(peek(), U".^_") || !greekName(peek()).empty() ||
                greekLetter(command) != 0 || command == "frac" || command == "sqrt" ||
                (next_ == first && (command == "left" || findFunction(command) != nullptr || peek() == U'-'));
            if (!isFactor)
                break;
            const bool raises = peek() == U'^';
            copyAtom();
            if (raises)
                copyArgument();
        }
        if (next_ == first || peek() == U'/')
            throw fault("it is not clear where the argument ends. Put it in brackets, as in \\" + name + "(x/2).");
        put(U")");
    }

    const Source& in_;
    const std::string& key_;
    const std::vector<std::string>& variables_;
    Source out_;
    std::size_t start_ = 0;
    std::size_t next_ = 0;
    int depth_ = 0;
};

} // namespace

Source fromLatex(const Source& latex, const std::string& key, const std::vector<std::string>& variables) {
    return Translator(latex, key, variables).translate();
}

} // namespace ifelab
