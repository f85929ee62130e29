// muParser checks the grammar and orders the operations. Its bytecode is then read into our graph, because muParser
// has no exact derivatives and is not thread-safe.

#include "core/formula/parse.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/formula/tokens.h"

#include <muParser.h>

#include <mutex>
#include <numbers>

namespace ifelab {
namespace {

using Kind = Token::Kind;

bool isComparison(const std::string& text) {
    return text == "<" || text == ">" || text == "<=" || text == ">=" || text == "==" || text == "!=";
}

/// Refuses what muParser would accept with a surprising meaning: x - 0,5 as 5, and 0 < x < 1 as (0 < x) < 1.
void checkCommasAndComparisons(const std::vector<Token>& tokens, const std::string& key) {
    struct Level {
        const Function* function = nullptr;
        int arguments = 1;
        bool comparing = false;
    };
    std::vector<Level> levels(1);
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        Level& level = levels.back();
        const int arity = level.function != nullptr ? level.function->arity : 1;
        if (token.kind == Kind::Open) {
            levels.push_back(
                {i > 0 && tokens[i - 1].kind == Kind::Function ? findFunction(tokens[i - 1].text) : nullptr});
        } else if (token.kind == Kind::Close) {
            if (level.arguments < arity)
                throw badInput(key, level.function->name + " needs two arguments, with a comma between them.",
                               token.position);
            levels.pop_back();
        } else if (token.kind == Kind::Comma && level.arguments++ == arity) {
            throw badInput(key, "this comma separates nothing. Write decimals with a point, as in 0.5.",
                           token.position);
        } else if (isComparison(token.text) && std::exchange(level.comparing, true)) {
            throw badInput(key, "comparisons cannot be chained. Write a < x && x < b.", token.position);
        } else if (token.text == "&&" || token.text == "||" || token.text == "?" || token.text == ":" ||
                   token.text == ",") {
            level.comparing = false;
        } else if (token.text == "=") {
            throw badInput(key, "'=' has no meaning here. Give just the value, or compare with '=='.", token.position);
        }
    }
}

double neverCalled(void* /*function*/, const double* /*arguments*/, int /*count*/) {
    return 0;
}

double negated(double value) {
    return -value;
}

std::string complaint(const mu::ParserError& error, const Token& token) {
    switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
        return "the formula stops short after " + inQuotes(token.text) + ". Add what follows.";
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON:
    case mu::ecUNEXPECTED_CONDITIONAL:
        return "a choice is written condition ? a : b.";
    case mu::ecTOO_FEW_PARAMS:
        return "the function has no argument. Put one in the brackets.";
    default:
        return inQuotes(token.text) + " cannot stand here. A number, a name or an operator is missing beside it.";
    }
}

Expression binary(mu::ECmdCode code, Expression a, Expression b) {
    const Expression zero = a.graph->constant(0);
    const Expression one = a.graph->constant(1);
    // clang-format off
    switch (code) {
    case mu::cmADD: return a + b;
    case mu::cmSUB: return a - b;
    case mu::cmMUL: return a * b;
    case mu::cmDIV: return a / b;
    case mu::cmPOW: return call(Op::Power, a, b);
    case mu::cmLT: return call(Op::Less, a, b);
    case mu::cmGT: return call(Op::Less, b, a);
    case mu::cmLE: return call(Op::LessOrEqual, a, b);
    case mu::cmGE: return call(Op::LessOrEqual, b, a);
    case mu::cmEQ: return call(Op::Equal, a, b);
    case mu::cmNEQ: return one - call(Op::Equal, a, b);
    case mu::cmLAND: return call(Op::Select, a, call(Op::Select, b, one, zero), zero);
    case mu::cmLOR: return call(Op::Select, a, one, call(Op::Select, b, one, zero));
    default: throw mu::ParserError(mu::ecINTERNAL_ERROR);
    }
    // clang-format on
}

/// One parser serves every formula, since setting one up costs more than parsing.
class Grammar {
public:
    Grammar() {
        parser_.EnableOptimizer(false);
        parser_.ClearFun();
        parser_.ClearConst();
        parser_.ClearInfixOprt();
        parser_.DefineInfixOprt("-", negated);
        for (const Function& function : functions())
            parser_.DefineFunUserData(function.name, neverCalled, const_cast<Function*>(&function));
        parser_.DefineVar("v", &placeholder_);
    }

    /// Every number and name reaches muParser as the variable v. The bytecode keeps them in the order of `operands`.
    Expression read(const std::vector<Token>& tokens, const std::vector<Expression>& operands, const std::string& key) {
        std::string text;
        std::vector<const Token*> tokenAt;
        for (const Token& token : tokens) {
            text += token.kind == Kind::Number || token.kind == Kind::Name ? "v" : token.text;
            text += token.kind == Kind::Operator ? " " : "";
            tokenAt.resize(text.size(), &token);
        }
        const std::scoped_lock lock(mutex_);
        try {
            parser_.SetExpr(text);
            parser_.Eval();
            return fromBytecode(operands);
        } catch (const mu::ParserError& error) {
            const int place = error.GetPos() < 0
                                  ? static_cast<int>(text.size())
                                  : error.GetPos() - (error.GetCode() == mu::ecUNEXPECTED_PARENS ? 1 : 0);
            const Token& token = *tokenAt[std::clamp(place, 0, static_cast<int>(text.size()) - 1)];
            throw badInput(key, complaint(error, token), token.position);
        }
    }

private:
    Expression fromBytecode(const std::vector<Expression>& operands) const {
        std::vector<Expression> stack;
        const auto pop = [&](int count) {
            if (count < 1 || count > static_cast<int>(stack.size()))
                throw mu::ParserError(mu::ecTOO_FEW_PARAMS);
            std::vector<Expression> top(stack.end() - count, stack.end());
            stack.erase(stack.end() - count, stack.end());
            return top;
        };
        std::size_t used = 0;
        for (const mu::SToken* step = parser_.GetByteCode().GetBase(); step->Cmd != mu::cmEND; ++step) {
            if (step->Cmd == mu::cmVAR) {
                stack.push_back(operands.at(used++));
            } else if (step->Cmd == mu::cmFUNC) {
                const auto* function = static_cast<const Function*>(step->Fun.cb._pUserData);
                const std::vector<Expression> arguments = pop(std::abs(step->Fun.argc));
                stack.push_back(function != nullptr ? function->build(arguments) : -arguments[0]);
            } else if (step->Cmd == mu::cmENDIF) {
                const std::vector<Expression> parts = pop(3);
                stack.push_back(call(Op::Select, parts[0], parts[1], parts[2]));
            } else if (step->Cmd != mu::cmIF && step->Cmd != mu::cmELSE) {
                const std::vector<Expression> sides = pop(2);
                stack.push_back(binary(step->Cmd, sides[0], sides[1]));
            }
        }
        if (stack.size() != 1)
            throw mu::ParserError(mu::ecMISPLACED_COLON);
        return stack[0];
    }

    std::mutex mutex_;
    mu::Parser parser_;
    double placeholder_ = 0;
};

Expression operandOf(Graph& graph, const Token& token, const std::string& key, const Scope& scope) {
    if (token.kind == Kind::Number)
        return graph.constant(*parseNumber(token.text));
    if (std::find(scope.names.begin(), scope.names.end(), token.text) != scope.names.end())
        return scope.resolve(token.text);
    if (token.text == "pi" || token.text == "e")
        return graph.constant(token.text == "pi" ? std::numbers::pi : std::numbers::e);
    if (const auto reason = scope.unavailable.find(token.text); reason != scope.unavailable.end())
        throw badInput(key, inQuotes(token.text) + " " + reason->second, token.position);
    std::vector<std::string> known = scope.names;
    known.emplace_back("pi");
    for (const Function& function : functions())
        known.push_back(function.name);
    throw badInput(key,
                   "unknown name " + inQuotes(token.text) + ". Make it a parameter, or did you mean " +
                       inQuotes(nearestWord(token.text, known)) + "?",
                   token.position);
}

Expression parseTokens(Graph& graph, const std::vector<Token>& tokens, const std::string& key, const Scope& scope) {
    if (tokens.empty())
        throw badInput(key, "the formula is empty. Type a number or an expression.");
    checkCommasAndComparisons(tokens, key);
    std::vector<Expression> operands;
    for (const Token& token : tokens)
        if (token.kind == Kind::Number || token.kind == Kind::Name)
            operands.push_back(operandOf(graph, token, key, scope));
    static Grammar grammar;
    return grammar.read(tokens, operands, key);
}

} // namespace

Expression parseFormula(Graph& graph, std::string_view formula, const std::string& key, const Scope& scope) {
    std::vector<std::string> variables = scope.names;
    variables.insert(variables.end(), {"pi", "e"});
    const std::vector<Token> tokens = tokenize(formula, key, variables);
    int depth = 0;
    const auto equals = std::find_if(tokens.begin(), tokens.end(), [&](const Token& token) {
        depth += token.kind == Kind::Open ? 1 : token.kind == Kind::Close ? -1 : 0;
        return depth == 0 && token.text == "=";
    });
    if (!scope.allowsEquation || equals == tokens.end())
        return parseTokens(graph, tokens, key, scope);
    if (equals == tokens.begin() || equals + 1 == tokens.end())
        throw badInput(key, "an equation needs two sides, as in x^2 + y^2 = 0.25.", equals->position);
    const bool onlyLabelled = equals == tokens.begin() + 1 && tokens[0].text == "phi";
    const Expression left = onlyLabelled ? Expression{} : parseTokens(graph, {tokens.begin(), equals}, key, scope);
    const Expression right = parseTokens(graph, {equals + 1, tokens.end()}, key, scope);
    return onlyLabelled ? right : left - right;
}

double parseConstant(std::string_view formula, const std::string& key) {
    Graph graph;
    const double value = *parseFormula(graph, formula, key, {}).constant();
    if (!std::isfinite(value))
        throw badInput(key, inQuotes(formula) + " has no finite value. Give a number.");
    return value;
}

std::array<double, 2> parseRange(std::string_view text, const std::string& key) {
    const std::vector<std::string> ends = split(text, ',');
    if (ends.size() == 2)
        if (const std::array range{parseConstant(ends[0], key), parseConstant(ends[1], key)}; range[0] < range[1])
            return range;
    throw badInput(key, "give two numbers with a comma between them, the smaller first, as in -0.5, 1.");
}

} // namespace ifelab
