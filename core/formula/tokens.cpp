#include "core/formula/tokens.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/functions.h"

#include <map>

namespace ifelab {
namespace {

using Kind = Token::Kind;
using Letters = std::u32string_view;

constexpr Letters superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
constexpr Letters subscripts = U"₀₁₂₃₄₅₆₇₈₉";

bool among(char32_t letter, Letters set) {
    return set.find(letter) != Letters::npos;
}

bool isDigit(char32_t c) {
    return c >= U'0' && c <= U'9';
}

bool isBlank(char32_t c) {
    return among(c, U" \t\r\n\u00A0\u202F\u2060\u3000\uFEFF") || (c >= 0x2000 && c <= 0x200B);
}

/// These are names by themselves, so that 2πr is a product.
const std::map<char32_t, const char*> symbols{
    {U'π', "pi"}, {U'θ', "theta"}, {U'ϑ', "theta"}, {U'φ', "phi"}, {U'ϕ', "phi"}};

bool isLetter(char32_t c) {
    const bool accented = c >= 0xC0 && c <= 0x24F && c != U'×' && c != U'÷';
    const bool greek = c >= 0x391 && c <= 0x3C9 && !symbols.contains(c);
    return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z') || c == U'_' || accented || greek;
}

bool continuesName(char32_t c) {
    return isLetter(c) || isDigit(c) || among(c, subscripts);
}

/// Longer spellings come first.
const std::vector<std::pair<Letters, const char*>> operators{
    {U"**", "^"},  {U".^", "^"},  {U".*", "*"},  {U"./", "/"}, {U"<=", "<="}, {U">=", ">="}, {U"==", "=="},
    {U"!=", "!="}, {U"&&", "&&"}, {U"||", "||"}, {U"+", "+"},  {U"-", "-"},   {U"−", "-"},   {U"–", "-"},
    {U"‐", "-"},   {U"‑", "-"},   {U"*", "*"},   {U"×", "*"},  {U"·", "*"},   {U"⋅", "*"},   {U"∗", "*"},
    {U"/", "/"},   {U"÷", "/"},   {U"^", "^"},   {U"<", "<"},  {U">", ">"},   {U"≤", "<="},  {U"≥", ">="},
    {U"≠", "!="},  {U"=", "="},   {U"?", "?"},   {U":", ":"}};

class Reader {
public:
    Reader(std::string_view formula, const std::string& key, const std::vector<std::string>& variables)
        : text_(decodeUtf8(formula)), key_(key), variables_(variables) {}

    std::vector<Token> read() {
        if (text_.size() > limits::formulaLength)
            throw badInput(key_, "the formula has " + groupedText(static_cast<long long>(text_.size())) +
                                     " characters, and the limit is " + groupedText(limits::formulaLength) + ".");
        while (next_ < text_.size()) {
            start_ = next_;
            readToken();
        }
        if (!open_.empty())
            throw badInput(key_, "this bracket is never closed. Add its partner.", open_.back().position);
        return std::move(tokens_);
    }

private:
    struct Bracket {
        char32_t closer;
        int position;
    };

    char32_t peek(std::size_t ahead = 0) const { return next_ + ahead < text_.size() ? text_[next_ + ahead] : U'\0'; }
    Error fault(const std::string& cause) const { return badInput(key_, cause, static_cast<int>(start_)); }
    bool isVariable(const std::string& name) const {
        return std::find(variables_.begin(), variables_.end(), name) != variables_.end();
    }
    bool afterOperand() const {
        return !tokens_.empty() && (tokens_.back().kind == Kind::Number || tokens_.back().kind == Kind::Name ||
                                    tokens_.back().kind == Kind::Close);
    }

    void emit(Kind kind, std::string text) {
        if (!tokens_.empty() && tokens_.back().kind == Kind::Function && kind != Kind::Open)
            throw badInput(key_,
                           "a function needs brackets round its argument, as in " + tokens_.back().text + "(x)" +
                               (text == "^" ? "^2." : "."),
                           tokens_.back().position);
        if (afterOperand() && kind == Kind::Number && tokens_.back().kind != Kind::Close)
            throw fault("an operator is missing before this number. Write * or ^.");
        if (afterOperand() && kind != Kind::Operator && kind != Kind::Close && kind != Kind::Comma)
            tokens_.push_back({Kind::Operator, "*", static_cast<int>(start_)});
        tokens_.push_back({kind, std::move(text), static_cast<int>(start_)});
    }

    void readToken() {
        const char32_t c = peek();
        if (isBlank(c))
            ++next_;
        else if (isDigit(c) || (c == U'.' && isDigit(peek(1))))
            readNumber();
        else if (isLetter(c) || symbols.contains(c))
            readName();
        else if (among(c, superscripts))
            readSuperscript();
        else if (c == U'√')
            readRoot();
        else if (!readBracket())
            readOperator();
    }

    void readNumber() {
        while (isDigit(peek()) || peek() == U'.')
            ++next_;
        std::string digits = encodeUtf8(Letters(text_).substr(start_, next_ - start_));
        const bool signedExponent = among(peek(1), U"+-−");
        if (among(peek(), U"eE") && isDigit(peek(signedExponent ? 2 : 1))) {
            digits += signedExponent && peek(1) != U'+' ? "e-" : "e";
            for (next_ += signedExponent ? 2 : 1; isDigit(peek()); ++next_)
                digits += static_cast<char>(peek());
        }
        if (!parseNumber(digits))
            throw fault(inQuotes(digits) + " is not a number between 1e-308 and 1e308 with at most one decimal point.");
        emit(Kind::Number, digits);
    }

    void readName() {
        if (const auto symbol = symbols.find(text_[next_++]); symbol != symbols.end())
            return emit(Kind::Name, symbol->second);
        while (continuesName(peek()))
            ++next_;
        const std::string typed = encodeUtf8(Letters(text_).substr(start_, next_ - start_));
        if (isVariable(typed))
            return emit(Kind::Name, typed);
        const std::string plain = typed.starts_with("β") ? "beta" + typed.substr(2) : lowerCase(typed);
        if (findFunction(plain) != nullptr)
            return emit(Kind::Function, plain);
        if (isVariable(plain) && plain != "r") // R is more likely a radius that is still to be defined
            return emit(Kind::Name, plain);
        if (typed.find_first_not_of("xyz") != std::string::npos)
            return emit(Kind::Name, typed);
        for (const char axis : typed) // 4xy
            emit(Kind::Name, std::string(1, axis));
    }

    void readSuperscript() {
        emit(Kind::Operator, "^");
        if (among(peek(), U"⁺⁻"))
            emitSign(text_[next_++] == U'⁻');
        std::string digits;
        for (; superscripts.find(peek()) < 10; ++next_)
            digits += static_cast<char>('0' + superscripts.find(peek()));
        if (!parseNumber(digits))
            throw fault("this exponent is not a number. Write it with ^.");
        emit(Kind::Number, digits);
    }

    void readRoot() {
        emit(Kind::Function, "sqrt");
        start_ = ++next_;
        if (!isDigit(peek()) && !isLetter(peek()) && !symbols.contains(peek()))
            return;
        emit(Kind::Open, "(");
        readToken();
        emit(Kind::Close, ")");
    }

    void open(char32_t closer) {
        if (open_.size() >= limits::formulaNesting)
            throw fault("brackets nest more than " + std::to_string(limits::formulaNesting) + " deep, the limit.");
        open_.push_back({closer, static_cast<int>(start_)});
        emit(Kind::Open, "(");
    }

    bool readBracket() {
        const char32_t c = peek();
        const bool closes = !open_.empty() && open_.back().closer == c && (c != U'|' || afterOperand());
        if (closes) {
            open_.pop_back();
            emit(Kind::Close, ")");
        } else if (const std::size_t kind = Letters(U"([{").find(c); kind != Letters::npos) {
            open(Letters(U")]}")[kind]);
        } else if (c == U'|' && !(peek(1) == U'|' && afterOperand())) {
            emit(Kind::Function, "abs");
            open(c);
        } else if (among(c, U")]}")) {
            throw fault("this bracket closes nothing. Remove it, or add its partner.");
        } else if (c == U',') {
            emit(Kind::Comma, ",");
        } else {
            return false;
        }
        ++next_;
        return true;
    }

    /// muParser takes one sign at a time, so runs of them are folded here.
    void emitSign(bool negative) {
        const std::size_t count = tokens_.size();
        const bool afterSign = count > 0 && (tokens_.back().text == "-" || tokens_.back().text == "+");
        if (!afterSign) {
            if (negative || afterOperand())
                emit(Kind::Operator, negative ? "-" : "+");
        } else if (negative) {
            const bool wasNegative = tokens_.back().text == "-";
            tokens_.pop_back();
            emitSign(!wasNegative);
        }
    }

    void readOperator() {
        for (const auto& [spelling, meaning] : operators) {
            if (!Letters(text_).substr(next_).starts_with(spelling))
                continue;
            next_ += spelling.size();
            const std::string text = meaning;
            return text == "+" || text == "-" ? emitSign(text == "-") : emit(Kind::Operator, text);
        }
        const std::string hint = peek() == U'\\'  ? " Write plain text, such as sqrt(x), in place of LaTeX."
                                 : peek() == U'%' ? " For a remainder, write mod(a, b)."
                                                  : " Remove it.";
        throw fault(inQuotes(encodeUtf8(Letters(text_).substr(next_, 1))) + " has no meaning in a formula." + hint);
    }

    std::u32string text_;
    const std::string& key_;
    const std::vector<std::string>& variables_;
    std::size_t start_ = 0;
    std::size_t next_ = 0;
    std::vector<Token> tokens_;
    std::vector<Bracket> open_;
};

} // namespace

std::vector<Token> tokenize(std::string_view formula, const std::string& key,
                            const std::vector<std::string>& variables) {
    return Reader(formula, key, variables).read();
}

bool isName(std::string_view text) {
    const std::u32string letters = decodeUtf8(text);
    return !letters.empty() && isLetter(letters[0]) && std::all_of(letters.begin(), letters.end(), continuesName);
}

} // namespace ifelab
