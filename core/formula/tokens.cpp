#include "core/formula/tokens.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formula/functions.h"

namespace ifelab {
namespace {

using Kind = Token::Kind;
using Tokens = std::span<const Token>;

bool isOperand(const Token& token) {
    return token.kind == Kind::Number || token.kind == Kind::Name || token.kind == Kind::Close;
}

bool endsCondition(const Token& token) {
    return token.kind == Kind::Close || token.kind == Kind::Comma || holds({"&&", "||", "?", ":"}, token.text);
}

/// The contents of the bracket that these tokens begin with.
Tokens insideOf(Tokens tokens) {
    std::size_t end = 1;
    for (int depth = 1; end < tokens.size(); ++end)
        if ((depth += tokens[end].kind == Kind::Open ? 1 : tokens[end].kind == Kind::Close ? -1 : 0) == 0)
            break;
    return tokens.subspan(1, end - 1);
}

/// Whether these tokens begin with a condition: a comparison, or a combination of masks such as (x > 0)*(y > 0).
bool startsCondition(Tokens tokens, int depth = 0) {
    bool anyMask = false;
    bool onlyMasks = true;
    int bars = 0;
    for (std::size_t k = 0; k < tokens.size() && !endsCondition(tokens[k]) && depth < limits::formulaNesting; ++k) {
        const Token& token = tokens[k];
        if (token.text == "|") {
            const bool opens = k == 0 || !(isOperand(tokens[k - 1]) ||
                                           (tokens[k - 1].text == "|" && k > 1 && isOperand(tokens[k - 2])));
            if ((bars += opens ? 1 : -1) < 0)
                break;
            onlyMasks = false;
        } else if (token.kind == Kind::Open) {
            const Tokens inside = insideOf(tokens.subspan(k));
            const bool chooses = std::ranges::any_of(inside, [](const Token& each) { return each.text == "?"; });
            const bool isMask = !chooses && startsCondition(inside, depth + 1);
            anyMask = anyMask || isMask;
            onlyMasks = onlyMasks && isMask;
            k += inside.size() + 1;
        } else if (isComparison(token) && bars == 0) {
            return true;
        } else {
            onlyMasks = onlyMasks && holds({"*", "+", "!", "not", "logical_not"}, token.text);
        }
    }
    return anyMask && onlyMasks;
}

/// Replaces x[0], x[1] and x[2] by x, y and z. Any other index is refused, since it could count from 1 or be a factor.
std::vector<Token> withCoordinates(const std::vector<Token>& words, const std::string& key) {
    const auto indexAt = [&](std::size_t k) { // the number of brackets round a lone digit after a coordinate
        std::size_t brackets = 0;
        while (k + brackets + 1 < words.size() && words[k + brackets + 1].kind == Kind::Open)
            ++brackets;
        const bool found =
            brackets > 0 && k + 2 * brackets + 1 < words.size() && holds({"x", "y", "z"}, words[k].text) &&
            words[k].end == words[k + 1].position && words[k + 1].end == words[k + 1].position + 1 &&
            holds({"0", "1", "2", "3"}, words[k + brackets + 1].text) &&
            words[k + 2 * brackets + 1].kind == Kind::Close && words[k + brackets + 2].kind == Kind::Close;
        return found ? brackets : 0;
    };
    const auto isComponent = [&](std::size_t k) {
        return indexAt(k) == 1 && words[k].text == "x" && words[k + 1].text == "[" && words[k + 2].text != "3";
    };
    bool countsFromZero = false;
    for (std::size_t k = 0; k < words.size(); ++k)
        countsFromZero = countsFromZero || (isComponent(k) && words[k + 2].text == "0");
    std::vector<Token> result;
    for (std::size_t k = 0; k < words.size(); ++k) {
        Token& word = result.emplace_back(words[k]);
        if (indexAt(k) == 0)
            continue;
        if (!countsFromZero || !isComponent(k))
            throw badInput(
                key,
                "this could be a coordinate, counted from 0 or from 1, or a product. Write x, y and z, or put in a *.",
                word.position);
        word.text = std::string(1, "xyz"[words[k + 2].text[0] - '0']);
        word.end = words[k += 3].end;
    }
    return result;
}

class Reader {
public:
    Reader(std::vector<Token> words, const std::string& key) : words_(std::move(words)), key_(key) {}

    std::vector<Token> read() {
        for (; next_ < words_.size(); ++next_)
            readWord();
        closeNots();
        if (open_.size() > 1)
            throw neverClosed();
        if (!tokens_.empty() && tokens_.back().kind == Kind::Function)
            emit(Kind::Operator, "");
        return std::move(tokens_);
    }

private:
    struct Bracket {
        std::string closer; ///< empty for the reach of a `not`, and for the whole formula
        int position = 0;
        std::size_t condition = 0; ///< where the tokens since the last comma or logical operator begin
    };

    const Token& word() const { return words_[std::min(next_, words_.size() - 1)]; }
    Fault fault(const std::string& cause) const { return badInput(key_, cause, word().position); }
    Fault neverClosed() const {
        return badInput(
            key_,
            open_.back().closer == "|"
                ? "this bar is never closed. Add its partner; or, for 'or', put a comparison on each side of it."
                : "this bracket is never closed. Add its partner.",
            open_.back().position);
    }
    bool isBracketNext() const { return next_ + 1 < words_.size() && words_[next_ + 1].kind == Kind::Open; }
    bool afterOperand() const { return !tokens_.empty() && isOperand(tokens_.back()); }

    /// Adds a token, after the sign of an implicit product if one is due.
    void emit(Kind kind, std::string text) {
        if (!tokens_.empty() && tokens_.back().kind == Kind::Function && kind != Kind::Open) {
            const std::string& name = tokens_.back().text;
            throw badInput(key_,
                           name == "where"         ? "a choice is written where(condition, a, b), or condition ? a : b."
                           : name == "logical_not" ? "put the condition in brackets, as in !(x > 0)."
                                                   : "a function needs brackets round its argument, as in " + name +
                                                         "(x)" + (text == "^" ? "^2." : "."),
                           tokens_.back().position);
        }
        if (afterOperand() && kind == Kind::Number && tokens_.back().kind != Kind::Close)
            throw fault("an operator is missing before this number. Write * or ^.");
        if (afterOperand() && kind != Kind::Operator && kind != Kind::Close && kind != Kind::Comma)
            append(Kind::Operator, "*", tokens_.back().end < word().position ? " " : "");
        append(kind, std::move(text), word().spelling);
    }

    void append(Kind kind, std::string text, std::string spelling) {
        tokens_.push_back({kind, std::move(text), word().position, word().end, std::move(spelling), word().language,
                           static_cast<int>(open_.size()) - 1});
    }

    void open(const std::string& closer) {
        if (open_.size() > limits::formulaNesting)
            throw fault("brackets nest more than " + std::to_string(limits::formulaNesting) + " deep, the limit.");
        emit(Kind::Open, "(");
        open_.push_back({closer, word().position, tokens_.size()});
    }

    void close() {
        open_.pop_back();
        emit(Kind::Close, ")");
    }

    /// As in Python, `not` reaches to the end of its condition.
    void closeNots() {
        while (open_.size() > 1 && open_.back().closer.empty())
            close();
    }

    void separate(Kind kind, const std::string& text) {
        closeNots();
        emit(kind, text);
        open_.back().condition = tokens_.size();
    }

    void readWord() {
        const std::string& text = word().text;
        if (word().kind == Kind::Open) {
            open(text == "(" ? ")" : text == "[" ? "]" : "}");
        } else if (word().kind == Kind::Close) {
            closeNots();
            if (open_.back().closer != text)
                throw open_.back().closer == "|" ? neverClosed()
                                                 : fault("this bracket closes nothing. Delete it, or add its partner.");
            close();
        } else if (holds({"and", "or"}, lowerCase(word().spelling)) && word().kind == Kind::Operator &&
                   !afterOperand() && isBracketNext()) { // as UFL, SymPy and MATLAB call them
            emit(Kind::Function, findOperator(text)->name);
        } else if (endsCondition(word())) {
            separate(word().kind, text);
        } else if (word().kind != Kind::Operator || !holds({"+", "-", "|", "√", "!", "not"}, text)) {
            emit(word().kind, text);
        } else if (text == "+" || text == "-") {
            emitSign(text == "-");
        } else if (text == "|") {
            readBar();
        } else if (text == "√") {
            readRoot();
        } else {
            readNot();
        }
    }

    void readNot() {
        if (afterOperand())
            throw fault(word().text == "!" ? "there are no factorials or transposes. Give the number."
                                           : "'and' or 'or' is missing before this.");
        emit(Kind::Function, "logical_not");
        if (word().text != "not")
            return;
        // Python's `not` is an operator that binds loosely, but other languages have a function of this name.
        if (isBracketNext()) {
            const Tokens inside = insideOf(Tokens(words_).subspan(next_ + 1));
            const std::size_t after = next_ + inside.size() + 3;
            if (startsCondition(inside) && after < words_.size() && !endsCondition(words_[after]) &&
                words_[after].text != "|")
                throw fault("it is not clear how far this 'not' reaches. Put it in brackets with its condition, as in "
                            "(not x > 0)*2.");
        }
        open("");
    }

    void readRoot() {
        emit(Kind::Function, "sqrt");
        if (next_ + 1 == words_.size() ||
            (words_[next_ + 1].kind != Kind::Number && words_[next_ + 1].kind != Kind::Name))
            return;
        ++next_;
        emit(Kind::Open, "(");
        emit(word().kind, word().text);
        emit(Kind::Close, ")");
        if (next_ + 1 < words_.size() && words_[next_ + 1].position == word().end &&
            (words_[next_ + 1].kind == Kind::Name || words_[next_ + 1].kind == Kind::Function))
            throw fault("it is not clear where the root ends. Write √(2x) or √2*x.");
    }

    /// A bar may close an absolute value, mean "or", or open an absolute value.
    void readBar() {
        const Tokens rest = Tokens(words_).subspan(next_ + 1);
        if (afterOperand() && open_.back().closer == "|")
            return close();
        if (afterOperand() && !rest.empty() && rest[0].text == "|" && rest[0].position <= word().end) {
            ++next_;
            return separate(Kind::Operator, "||");
        }
        if (afterOperand() && startsCondition(rest) && startsCondition(Tokens(tokens_).subspan(open_.back().condition)))
            return separate(Kind::Operator, "||");
        emit(Kind::Function, "abs");
        open("|");
    }

    /// muParser takes one sign at a time, so runs of them are folded here.
    void emitSign(bool negative) {
        const bool afterSign = !tokens_.empty() && (tokens_.back().text == "-" || tokens_.back().text == "+");
        if (!afterSign) {
            if (negative || afterOperand())
                emit(Kind::Operator, negative ? "-" : "+");
        } else if (negative) {
            const bool wasNegative = tokens_.back().text == "-";
            tokens_.pop_back();
            emitSign(!wasNegative);
        }
    }

    std::vector<Token> words_;
    const std::string& key_;
    std::size_t next_ = 0;
    std::vector<Token> tokens_;
    std::vector<Bracket> open_{1};
};

} // namespace

std::vector<Token> tokenize(std::string_view formula, const std::string& key,
                            const std::vector<std::string>& variables) {
    return Reader(withCoordinates(wordsOf(formula, key, variables), key), key).read();
}

bool isComparison(const Token& token) {
    return holds({"<", ">", "<=", ">=", "==", "!="}, token.text);
}

} // namespace ifelab
