#include "core/formula/parse.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/ambiguity.h"
#include "core/formula/functions.h"

#include <numbers>

namespace ifelab {
namespace {

bool isKnown(const Token& token, const Scope& scope) {
    return token.kind != Token::Kind::Name || holds(scope.names, token.text) || token.text == "pi" || token.text == "e";
}

/// Whether a bracket follows this name as it would a function's. The * between them was not typed.
bool isBeforeBracket(const std::vector<Token>& tokens, std::size_t k) {
    return k + 2 < tokens.size() && trimmed(tokens[k + 1].spelling).empty() && tokens[k + 2].kind == Token::Kind::Open;
}

/// The known word of which `name` is probably a misspelling, or nothing. A short name gets no suggestion, since it is
/// always near some other one.
std::string likelyMeant(const std::string& name, const std::vector<std::string>& known) {
    const std::string nearest = nearestWord(name, known);
    const std::size_t length = decodeUtf8(name).size();
    const bool isNear = length > 2 && editDistance(lowerCase(name), lowerCase(nearest)) <= (length + 1) / 3;
    return isNear ? nearest : "";
}

/// Functions of other languages whose names resemble ours but whose values differ, each with what to write instead.
const std::map<std::string, const char*> falseFriends{
    {"sind", "sin(x*pi/180)"},
    {"cosd", "cos(x*pi/180)"},
    {"tand", "tan(x*pi/180)"},
    {"log1p", "log(1 + x)"},
    {"expm1", "2*exp(x/2)*sinh(x/2)"},
    {"exp2", "2^x"},
    {"fmod", "sign(x)*mod(abs(x), abs(y))"},
    {"sinc", "sin(x)/x, or with pi*x for x as NumPy and MATLAB have it"},
    {"erfcx", "exp(x^2)*erfc(x)"},
    {"acot", "atan(1/x)"},
    {"asec", "acos(1/x)"},
    {"acsc", "asin(1/x)"}};

/// What to do about a name that the scene could have had as a parameter.
std::string adviceOnName(const std::string& name, bool isCalled, const Scope& scope) {
    if (name == "t")
        return "Only a scene with [time] has the time. Add that, or make t a parameter.";
    if (name == "u")
        return "The problem is linear, so its data cannot depend on the solution. If u is a constant, make it a "
               "parameter.";
    if (name == "T")
        return "If it is a constant, make it a parameter. The time is a small t, and data cannot depend on the "
               "temperature, which is the solution.";
    if (const auto other = falseFriends.find(lowerCase(name)); isCalled && other != falseFriends.end())
        return std::string("Formulas do not have this function. Write ") + other->second + ".";
    std::vector<std::string> known = scope.names;
    for (const std::string& other : known)
        if (lowerCase(other) == lowerCase(name))
            return "Capitals count, so it is not " + inQuotes(other) + ". Write that, or make " + name +
                   " a parameter.";
    known.emplace_back("pi");
    if (isCalled)
        for (const Function& function : functions())
            known.push_back(function.name);
    if (const std::string meant = likelyMeant(name, known); !meant.empty())
        return "Make it a parameter, or did you mean " + inQuotes(meant) + "?";
    return isCalled ? "No function has this name. If it is a factor, make it a parameter." : "Make it a parameter.";
}

Fault unknownName(const Token& token, bool isCalled, const std::string& key, const Scope& scope) {
    if (const auto reason = scope.unavailable.find(token.text); reason != scope.unavailable.end())
        return badInput(key, inQuotes(token.text) + " " + reason->second, token.position);
    if (holds({"piecewise", "else", "which", "select", "cases"}, lowerCase(token.text)))
        return badInput(key, "a choice is written where(condition, a, b), or condition ? a : b.", token.position);
    if (scope.names.empty())
        return badInput(
            key,
            "this key takes a number, such as 0.5 or pi/4, and cannot use parameters or other names. Replace " +
                inQuotes(token.text) + " by its value.",
            token.position);
    return badInput(key, "unknown name " + inQuotes(token.text) + ". " + adviceOnName(token.text, isCalled, scope),
                    token.position)
        .offering({{Remedy::AddParameter, token.text}});
}

/// The magnitude of a literal whole number, which may have a minus sign. Anything else gives nothing.
std::optional<double> wholeNumber(const Syntax& syntax) {
    if (syntax.token.text == "-" && syntax.operands.size() == 1)
        return wholeNumber(syntax.operands[0]);
    const std::optional<double> value =
        syntax.token.kind == Token::Kind::Number ? parseNumber(syntax.token.text) : std::nullopt;
    return value && *value == std::round(*value) ? value : std::nullopt;
}

class Compiler {
public:
    Compiler(Graph& graph, const Scope& scope) : graph_(graph), scope_(scope) {}

    Expression value(const Syntax& syntax) const {
        const std::string& text = syntax.token.text;
        if (syntax.token.kind == Token::Kind::Number)
            return graph_.constant(*parseNumber(text));
        if (syntax.token.kind == Token::Kind::Name)
            return holds(scope_.names, text) ? scope_.resolve(text)
                                             : graph_.constant(text == "pi" ? std::numbers::pi : std::numbers::e);
        std::vector<Expression> x;
        for (const Syntax& operand : syntax.operands)
            x.push_back(value(operand));
        if (text == "^" || text == "pow")
            return power(x[0], x[1], syntax.operands[1]);
        return syntax.token.kind == Token::Kind::Function ? findFunction(text)->build(x) : operation(text, x);
    }

    /// The level set of a = b is a - b, and that of a condition is negative where the condition holds.
    Expression levelSet(const Syntax& syntax) const {
        const std::optional<Expression> region = regionOf(syntax);
        if (syntax.token.text == "=" || syntax.token.text == "==")
            return difference(syntax);
        return region ? *region : value(syntax);
    }

private:
    Expression difference(const Syntax& syntax) const {
        const Expression left = value(syntax.operands[0]);
        return left - value(syntax.operands[1]);
    }

    std::optional<Expression> regionOf(const Syntax& syntax) const {
        const std::string& text = syntax.token.text;
        if (holds({"<", "<=", ">", ">="}, text))
            return text[0] == '<' ? difference(syntax) : -difference(syntax);
        if (syntax.operands.empty() || !holds({"&&", "||", "logical_not"}, text))
            return std::nullopt;
        const std::optional<Expression> first = regionOf(syntax.operands[0]);
        if (!first || text == "logical_not")
            return first ? std::optional(-*first) : std::nullopt;
        const std::optional<Expression> second = regionOf(syntax.operands[1]);
        return second ? std::optional(call(text == "&&" ? Op::Max : Op::Min, *first, *second)) : std::nullopt;
    }

    /// A fraction with an odd denominator takes the real root of a negative number, as graphing calculators do.
    Expression power(Expression base, Expression exponent, const Syntax& typed) const {
        const Syntax& fraction = typed.token.text == "-" && typed.operands.size() == 1 ? typed.operands[0] : typed;
        const auto part = [&](int k) {
            return fraction.token.text == "/" ? wholeNumber(fraction.operands[k]) : std::nullopt;
        };
        if (!part(0) || !part(1) || std::fmod(*part(1), 2) != 1 || std::fmod(*part(0), *part(1)) == 0)
            return call(Op::Power, base, exponent);
        const Expression magnitude = call(Op::Abs, base);
        const Expression size = call(Op::Power, magnitude, exponent);
        if (std::fmod(*part(0), 2) == 0 || magnitude.node == base.node)
            return size;
        return call(Op::Select, call(Op::Less, base, graph_.constant(0)), -size, size);
    }

    static Expression operation(const std::string& sign, const std::vector<Expression>& x) {
        static const std::map<std::string, Op> arithmetic{
            {"+", Op::Add}, {"-", Op::Subtract}, {"*", Op::Multiply}, {"/", Op::Divide}};
        if (x.size() != 2)
            return x.size() == 1 ? -x[0] : call(Op::Select, x[0], x[1], x[2]);
        return arithmetic.contains(sign) ? call(arithmetic.at(sign), x[0], x[1]) : findOperator(sign)->build(x);
    }

    Graph& graph_;
    const Scope& scope_;
};

} // namespace

Syntax readFormula(std::string_view formula, const std::string& key, const Scope& scope) {
    std::vector<std::string> variables = scope.names;
    variables.insert(variables.end(), {"pi", "e"});
    const std::vector<Token> tokens = tokenize(formula, key, variables);
    for (std::size_t k = 0; k < tokens.size(); ++k)
        if (!isKnown(tokens[k], scope) && !(k == 0 && tokens.size() > 1 && tokens[1].text == "=" &&
                                            (tokens[0].text == "phi" || !scope.allowsEquation)))
            throw unknownName(tokens[k], isBeforeBracket(tokens, k), key, scope);
    Syntax syntax = syntaxOf(tokens, key, scope.allowsEquation);
    refuseAmbiguousOperators(syntax, key);
    return syntax;
}

Expression parseFormula(Graph& graph, std::string_view formula, const std::string& key, const Scope& scope) {
    const Syntax syntax = readFormula(formula, key, scope);
    return scope.allowsEquation ? Compiler(graph, scope).levelSet(syntax) : Compiler(graph, scope).value(syntax);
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
