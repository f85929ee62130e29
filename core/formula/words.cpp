#include "core/formula/words.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/formula/plain_notation.h"

#include <map>

namespace ifelab {
namespace {

using Letters = std::u32string_view;

constexpr Letters superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
constexpr Letters subscripts = U"₀₁₂₃₄₅₆₇₈₉";

/// Each of these letters is a name by itself, so that 2πr is a product.
const std::map<char32_t, const char*> symbols{
    {U'π', "pi"}, {U'θ', "theta"}, {U'ϑ', "theta"}, {U'φ', "phi"}, {U'ϕ', "phi"}};

bool isLetter(char32_t c) {
    const bool accented = c >= 0xC0 && c <= 0x24F && c != U'×' && c != U'÷';
    const bool greek = c >= 0x391 && c <= 0x3C9 && !symbols.contains(c);
    return isLatin(c) || c == U'_' || accented || greek;
}

bool continuesName(char32_t c) {
    return isLetter(c) || isDigit(c) || among(c, subscripts);
}

/// Each spelling of an operator, with its canonical one. Longer spellings come first, so that they match first.
const std::vector<std::pair<Letters, const char*>> operators{
    {U".**", "^"}, {U"**", "^"},  {U".^", "^"},  {U".*", "*"},  {U"./", "/"}, {U"<=", "<="}, {U">=", ">="},
    {U"==", "=="}, {U"!=", "!="}, {U"~=", "!="}, {U"&&", "&&"}, {U"&", "&&"}, {U"∧", "&&"},  {U"∨", "||"},
    {U"|", "|"},   {U"∣", "|"},   {U"+", "+"},   {U"-", "-"},   {U"−", "-"},  {U"–", "-"},   {U"‐", "-"},
    {U"‑", "-"},   {U"*", "*"},   {U"×", "*"},   {U"·", "*"},   {U"⋅", "*"},  {U"∗", "*"},   {U"/", "/"},
    {U"÷", "/"},   {U"∕", "/"},   {U"^", "^"},   {U"<", "<"},   {U">", ">"},  {U"≤", "<="},  {U"≥", ">="},
    {U"⩽", "<="},  {U"⩾", ">="},  {U"≠", "!="},  {U"=", "="},   {U"?", "?"},  {U":", ":"},   {U"!", "!"},
    {U"~", "!"},   {U"¬", "!"},   {U"√", "√"}};

const std::map<std::string, const char*> keywords{{"and", "&&"}, {"or", "||"}, {"not", "not"}};
/// The other spellings of built-in names. Any further name keeps its capitals, since T and t, or A and a, are different
/// quantities.
const std::map<std::string, const char*> otherSpellings{{"X", "x"},     {"Y", "y"},          {"Z", "z"},
                                                        {"E", "e"},     {"Pi", "pi"},        {"PI", "pi"},
                                                        {"M_PI", "pi"}, {"DOLFIN_PI", "pi"}, {"ψ", "psi"}};
const std::vector<std::string> modules{"np",    "numpy",   "math", "Math", "sp", "sympy",
                                       "scipy", "special", "jnp",  "ufl",  "std"};

std::string adviceFor(char32_t c) {
    static const std::map<char32_t, const char*> advice{
        {U'%', "For a remainder, write mod(a, b). Leave comments out."},
        {U'#', "Leave comments out."},
        {U';', "Give one expression, and make its constants parameters."},
        {U'@', "Write a function as @(x, y) followed by its formula."},
        {U'.', "A point belongs in a number, or after np or math."},
        {U'\'', "Write a derivative out, and leave transposes out."},
        {U'°', "Angles are in radians: write 30*pi/180."},
        {U'±', "Choose one sign."}};
    return advice.contains(c) ? advice.at(c) : "The operators are + - * / ^ and the comparisons.";
}

class Lexer {
public:
    using Kind = Token::Kind;

    Lexer(std::string_view formula, const std::string& key, const std::vector<std::string>& variables)
        : source_(inPlainNotation(formula, key, variables)), key_(key), variables_(variables) {}

    std::vector<Token> read() {
        for (; next_ < source_.letters.size(); start_ = next_) {
            const char32_t c = peek();
            if (isBlank(c) || (c == U'\\' && isLatin(peek(1)))) // addName looks back for the backslash
                ++next_;
            else if (isDigit(c) || (c == U'.' && isDigit(peek(1))))
                readNumber();
            else if (isLetter(c) || symbols.contains(c))
                readName();
            else if (among(c, superscripts))
                readSuperscript();
            else
                readSign();
        }
        return std::move(words_);
    }

private:
    char32_t peek(std::size_t ahead = 0) const { return source_.at(next_ + ahead); }
    std::string typed() const { return encodeUtf8(Letters(source_.letters).substr(start_, next_ - start_)); }
    Fault fault(const std::string& cause) const { return badInput(key_, cause, source_.spans[start_].first); }
    void add(Kind kind, std::string text) {
        words_.push_back({kind, std::move(text), source_.spans[start_].first,
                          source_.spans[std::max(next_, start_ + 1) - 1].second, typed(), source_.language});
    }
    bool isIn(Language language) const { return source_.language == language; }

    void readNumber() {
        while (isDigit(peek()) || (peek() == U'.' && !among(peek(1), U"*/^")))
            ++next_;
        std::string digits = typed();
        const std::size_t mark = peek() == U'*' && peek(1) == U'^' ? 2 : 1; // as Mathematica writes an exponent
        const bool signedExponent = among(peek(mark), U"+-−");
        if ((mark == 2 || among(peek(), U"eE")) && isDigit(peek(mark + (signedExponent ? 1 : 0)))) {
            if (mark == 1 && signedExponent &&
                (isIn(Language::Latex) || (isIn(Language::Mathematica) && peek() == U'E')))
                throw fault(
                    "this could be a power of ten, or a multiple of Euler's number. Write 2*10^(-3) or 2*e - 3.");
            digits += signedExponent && peek(mark) != U'+' ? "e-" : "e";
            for (next_ += mark + (signedExponent ? 1 : 0); isDigit(peek()); ++next_)
                digits += static_cast<char>(peek());
        }
        if (!parseNumber(digits))
            throw fault(inQuotes(digits) + " is not a number between 1e-308 and 1e308 with at most one decimal point.");
        add(Kind::Number, digits);
    }

    void readName() {
        if (const auto symbol = symbols.find(source_.letters[next_++]); symbol != symbols.end())
            return add(Kind::Name, symbol->second);
        while (continuesName(peek()))
            ++next_;
        const std::size_t dots = peek() == U'.' ? 1 : peek() == U':' && peek(1) == U':' ? 2 : 0;
        if (dots > 0 && isLatin(peek(dots)) && holds(modules, typed())) {
            module_ = typed();
            next_ += dots;
        } else {
            addName(typed());
            module_.clear();
        }
    }

    void addName(const std::string& name) {
        if (isIn(Language::Latex) && holds({"nx", "ny", "nz"}, name) && holds(variables_, name) &&
            holds(variables_, "n"))
            throw fault("this could be a part of the normal, or a product with n. Put in a \\cdot, or rename n.");
        const bool isCommand = start_ > 0 && source_.at(start_ - 1) == U'\\';
        if (module_.empty() && !isCommand && holds(variables_, name))
            return add(Kind::Name, name);
        if (const Function* function = functionCalled(name))
            return add(Kind::Function, function->name);
        const std::string plain = name.starts_with("β")           ? "beta" + name.substr(2)
                                  : otherSpellings.contains(name) ? otherSpellings.at(name)
                                                                  : name;
        if (!module_.empty() && plain != "pi" && plain != "e")
            throw fault("formulas do not have " + inQuotes(name) + " of " + module_ +
                        ". Write it with other functions, or give its value.");
        if (holds(variables_, plain))
            return add(Kind::Name, plain);
        if (keywords.contains(lowerCase(name)))
            return add(Kind::Operator, keywords.at(lowerCase(name)));
        if (!splitProduct(name))
            add(Kind::Name, name);
    }

    /// The function that this name, in any letter case, has in the formula's language. It is null if there is none.
    const Function* functionCalled(const std::string& name) const {
        const std::string word = lowerCase(name);
        if (word == "round" && (isIn(Language::Python) || isIn(Language::Mathematica)))
            return findFunction("rint");
        if (word == "round" && (isIn(Language::Matlab) || isIn(Language::Cpp)))
            return findFunction("nint");
        if (word == "square" && isIn(Language::Matlab))
            throw fault("MATLAB's square is a square wave. Write sign(sin(x)) for that, or x.^2.");
        if (holds({"min", "max"}, word) && holds({"np", "numpy", "jnp"}, module_))
            throw fault("NumPy's " + word + " runs over a whole array. Write np." + word + "imum(a, b).");
        const char32_t following = source_.at(source_.pastBlanks(next_));
        const Function* function = findFunction(following == U'[' && findFunction(name) != nullptr ? name : word);
        const bool isCalled = among(following, U"([") && !isIn(Language::Latex); // gt may be g times t
        return function != nullptr && (function->sign.empty() || isCalled) ? function : nullptr;
    }

    /// Adds a name as several factors, and returns true, if it is a product such as xy. In LaTeX any run of one-letter
    /// variables is a product, and the last of them may have a subscript.
    bool splitProduct(const std::string& name) {
        const std::size_t run = std::min(name.find_first_of("_0123456789"), name.size());
        const auto factor = [&](std::size_t k) { return name.substr(k, k + 1 == run ? name.size() : 1); };
        for (std::size_t k = 0; k < run; ++k)
            if (!holds({"x", "y", "z"}, factor(k)) && !(isIn(Language::Latex) && holds(variables_, factor(k))))
                return false;
        for (std::size_t k = 0, end = next_; k < run; ++k, ++start_) {
            next_ = k + 1 == run ? end : start_ + 1;
            add(Kind::Name, factor(k));
        }
        return run > 0;
    }

    void readSuperscript() {
        add(Kind::Operator, "^");
        if (among(peek(), U"⁺⁻"))
            add(Kind::Operator, source_.letters[next_++] == U'⁻' ? "-" : "+");
        std::string digits;
        for (; superscripts.find(peek()) < 10; ++next_)
            digits += static_cast<char>('0' + superscripts.find(peek()));
        if (!parseNumber(digits))
            throw fault("this exponent is not a number. Write it with ^.");
        add(Kind::Number, digits);
    }

    void readSign() {
        if (peek() == U'/' && peek(1) == U'/')
            throw fault("for a quotient that is rounded down, write floor(a/b). Leave comments out.");
        if (peek() == U'[' && isIn(Language::Matlab))
            throw fault("in MATLAB, square brackets make a list, and a formula has one value. Write round brackets.");
        for (const auto& [spelling, meaning] : operators) {
            if (Letters(source_.letters).substr(next_).starts_with(spelling)) {
                next_ += spelling.size();
                return add(Kind::Operator, meaning);
            }
        }
        const char32_t c = source_.letters[next_++];
        if (!among(c, U"([{)]},"))
            throw fault(inQuotes(typed()) + " has no meaning in a formula. " + adviceFor(c));
        add(c == U',' ? Kind::Comma : among(c, U"([{") ? Kind::Open : Kind::Close, typed());
    }

    Source source_;
    const std::string& key_;
    const std::vector<std::string>& variables_;
    std::string module_; ///< the module that the next name belongs to, as in np.sin
    std::size_t start_ = 0;
    std::size_t next_ = 0;
    std::vector<Token> words_;
};

} // namespace

std::vector<Token> wordsOf(std::string_view formula, const std::string& key,
                           const std::vector<std::string>& variables) {
    return Lexer(formula, key, variables).read();
}

bool isName(std::string_view text) {
    const std::u32string letters = decodeUtf8(text);
    return !letters.empty() && isLetter(letters[0]) && std::all_of(letters.begin(), letters.end(), continuesName);
}

} // namespace ifelab
