// muParser checks the grammar and orders the operations. Its bytecode is read back into a tree, because muParser has no
// exact derivatives and is not thread-safe.

#include "core/formula/syntax.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/functions.h"

#include <muParser.h>

namespace ifelab {
namespace {

std::string argumentAdvice(const Function& function) {
    if (function.name == "log" || function.name == "ln")
        return "log takes one argument, and is natural. For another base, write log(x)/log(base).";
    if (function.name == "atan" || function.name == "arctan")
        return "for the angle of a point, write atan2(y, x).";
    if (function.name == "min" || function.name == "max")
        return function.name + " needs two or more arguments, with commas between them.";
    constexpr std::array words{"no", "one", "two", "three"};
    const std::string count =
        words.at(function.fewest) +
        (function.most == function.fewest || function.most > 3 ? "" : std::string(" or ") + words.at(function.most));
    return function.name + " needs " + count +
           (function.most == 1 ? " argument." : " arguments, with commas between them.");
}

std::string commaAdvice(const Function* function, const std::vector<Token>& tokens, std::size_t comma) {
    const bool inNumber = comma > 0 && comma + 1 < tokens.size() && tokens[comma - 1].kind == Token::Kind::Number &&
                          tokens[comma + 1].kind == Token::Kind::Number &&
                          tokens[comma + 1].position == tokens[comma].end;
    if (inNumber && (function == nullptr || tokens[comma - 1].text == "0" || !function->name.starts_with('l')))
        return "this comma separates nothing. Write decimals with a point, as in 0.5.";
    return function != nullptr ? argumentAdvice(*function)
                               : "this comma separates nothing. A formula has one value, and no lists.";
}

/// Refuses what muParser would accept with a surprising meaning: x - 0,5 as 5, and 0 < x < 1 as (0 < x) < 1.
void checkCommasAndComparisons(const std::vector<Token>& tokens, const std::string& key) {
    using Kind = Token::Kind;
    struct Level {
        const Function* function = nullptr;
        int arguments = 1;
        bool comparing = false;
    };
    std::vector<Level> levels(1);
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        Level& level = levels.back();
        if (token.kind == Kind::Open) {
            levels.push_back(
                {i > 0 && tokens[i - 1].kind == Kind::Function ? findFunction(tokens[i - 1].text) : nullptr});
        } else if (token.kind == Kind::Close) {
            if (level.function != nullptr && level.arguments < level.function->fewest)
                throw badInput(key, argumentAdvice(*level.function), token.position);
            levels.pop_back();
        } else if (token.kind == Kind::Comma &&
                   level.arguments++ == (level.function != nullptr ? level.function->most : 1)) {
            throw badInput(key, commaAdvice(level.function, tokens, i), token.position);
        } else if (isComparison(token) && std::exchange(level.comparing, true)) {
            throw badInput(key, "comparisons cannot be chained. Write a < x && x < b.", token.position);
        } else if (token.text == "&&" || token.text == "||" || token.text == "?" || token.text == ":" ||
                   token.text == ",") {
            level.comparing = false;
        } else if (token.text == "=") {
            throw badInput(key, "'=' has no meaning here. Give just the value, or compare with '=='.", token.position);
        }
    }
}

/// muParser needs a callback for each function, but the values that it computes are never used.
double unusedCallback(void* /*function*/, const double* /*arguments*/, int /*count*/) {
    return 0;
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

/// Builds the tree from muParser's postfix bytecode. The leaves point into the formula's tokens. The bytecode does not
/// say where a binary operator stood, but it is the first token after its left operand's last leaf and closing
/// brackets.
Syntax fromBytecode(const mu::Parser& parser, const std::vector<const Token*>& leaves) {
    using Kind = Token::Kind;
    static const std::map<mu::ECmdCode, const char*> binaries{
        {mu::cmADD, "+"},  {mu::cmSUB, "-"},   {mu::cmMUL, "*"}, {mu::cmDIV, "/"}, {mu::cmPOW, "^"},
        {mu::cmLT, "<"},   {mu::cmGT, ">"},    {mu::cmLE, "<="}, {mu::cmGE, ">="}, {mu::cmEQ, "=="},
        {mu::cmNEQ, "!="}, {mu::cmLAND, "&&"}, {mu::cmLOR, "||"}};
    std::vector<Syntax> stack;
    std::vector<const Token*> lastLeaves; // of each entry of the stack
    const auto join = [&](const Token& token, int count) {
        if (count < 1 || count > static_cast<int>(stack.size()))
            throw mu::ParserError(mu::ecTOO_FEW_PARAMS);
        Syntax joined{token, {}};
        std::move(stack.end() - count, stack.end(), std::back_inserter(joined.operands));
        stack.erase(stack.end() - count, stack.end());
        stack.push_back(std::move(joined));
        lastLeaves.erase(lastLeaves.end() - count, lastLeaves.end() - 1);
    };
    const auto lastOperator = [&](std::string_view sign) {
        const Token* token = stack.size() < 2 ? nullptr : lastLeaves[stack.size() - 2] + 1;
        while (token != nullptr && token->kind == Kind::Close)
            ++token;
        if (token == nullptr || token->text != sign) // muParser lets some misplaced operators pass
            throw mu::ParserError(mu::ecUNEXPECTED_OPERATOR);
        return *token;
    };
    std::size_t used = 0;
    for (const mu::SToken* step = parser.GetByteCode().GetBase(); step->Cmd != mu::cmEND; ++step) {
        const auto* function =
            step->Cmd == mu::cmFUNC ? static_cast<const Function*>(step->Fun.cb._pUserData) : nullptr;
        if (step->Cmd == mu::cmVAR)
            stack.push_back({*lastLeaves.emplace_back(leaves.at(used++)), {}});
        else if (function != nullptr && !function->sign.empty())
            join({Kind::Operator, function->sign}, std::abs(step->Fun.argc));
        else if (function != nullptr)
            join({Kind::Function, function->name}, std::abs(step->Fun.argc));
        else if (step->Cmd == mu::cmFUNC)
            join({Kind::Operator, "-"}, 1);
        else if (step->Cmd == mu::cmENDIF)
            join({Kind::Operator, "?"}, 3);
        else if (binaries.contains(step->Cmd))
            join(lastOperator(binaries.at(step->Cmd)), 2);
    }
    if (stack.size() != 1)
        throw mu::ParserError(mu::ecMISPLACED_COLON);
    return std::move(stack[0]);
}

/// Every number and name reaches muParser as the variable v. The bytecode keeps those leaves in their order.
Syntax parsedByMuParser(const std::vector<Token>& tokens, const std::string& key) {
    double placeholder = 0;
    mu::Parser parser;
    parser.EnableOptimizer(false);
    parser.ClearFun();
    parser.ClearConst();
    parser.ClearInfixOprt();
    parser.DefineInfixOprt("-", [](double value) { return -value; });
    parser.DefineVar("v", &placeholder);
    std::string text;
    std::vector<const Token*> tokenAt;
    std::vector<const Token*> leaves;
    for (const Token& token : tokens) {
        const bool isLeaf = token.kind == Token::Kind::Number || token.kind == Token::Kind::Name;
        if (isLeaf)
            leaves.push_back(&token);
        if (token.kind == Token::Kind::Function)
            parser.DefineFunUserData(token.text, unusedCallback, const_cast<Function*>(findFunction(token.text)));
        text += isLeaf ? "v" : token.text;
        text += token.kind == Token::Kind::Operator ? " " : "";
        tokenAt.resize(text.size(), &token);
    }
    try {
        parser.SetExpr(text);
        parser.Eval();
        return fromBytecode(parser, leaves);
    } catch (const mu::ParserError& error) {
        const int place = error.GetPos() < 0 ? static_cast<int>(text.size())
                                             : error.GetPos() - (error.GetCode() == mu::ecUNEXPECTED_PARENS ? 1 : 0);
        const Token& token = *tokenAt[std::clamp(place, 0, static_cast<int>(text.size()) - 1)];
        throw badInput(key, complaint(error, token), token.position);
    }
}

} // namespace

Syntax syntaxOf(const std::vector<Token>& tokens, const std::string& key, bool allowsEquation) {
    if (tokens.empty())
        throw badInput(key, "the formula is empty. Type a number or an expression.");
    const auto equals =
        std::ranges::find_if(tokens, [](const Token& token) { return token.depth == 0 && token.text == "="; });
    if (!allowsEquation || equals == tokens.end()) {
        checkCommasAndComparisons(tokens, key);
        return parsedByMuParser(tokens, key);
    }
    if (equals == tokens.begin() || equals + 1 == tokens.end())
        throw badInput(key, "an equation needs two sides, as in x^2 + y^2 = 0.25.", equals->position);
    Syntax right = syntaxOf({equals + 1, tokens.end()}, key, false);
    if (equals == tokens.begin() + 1 && tokens[0].text == "phi")
        return right;
    return {*equals, {syntaxOf({tokens.begin(), equals}, key, false), std::move(right)}};
}

} // namespace ifelab
