#include "core/formula/functions.h"

#include <numeric>

namespace ifelab {
namespace {

using Arguments = std::span<const Expression>;

constexpr int anyNumber = 10'000;

Function unary(const char* name, Op op) {
    return {name, 1, 1, [op](Arguments x) { return call(op, x[0]); }};
}

/// A binary operation that is applied to any further arguments from the left.
Function folded(const char* name, int fewest, int most, Op op) {
    return {name, fewest, most, [op](Arguments x) {
                return std::accumulate(x.begin() + 1, x.end(), x[0],
                                       [op](Expression a, Expression b) { return call(op, a, b); });
            }};
}

Expression number(Arguments x, double value) {
    return x[0].graph->constant(value);
}

Function reciprocalOf(const char* name, Op op) {
    return {name, 1, 1, [op](Arguments x) { return number(x, 1) / call(op, x[0]); }};
}

Expression lengthOf(Arguments x) {
    return call(Op::Sqrt, std::accumulate(x.begin() + 1, x.end(), x[0] * x[0],
                                          [](Expression sum, Expression a) { return sum + a * a; }));
}

Expression logarithmTo(Expression base, Expression x) {
    return base.constant() ? call(Op::LogBase, x, base) : call(Op::Log, x) / call(Op::Log, base);
}

Expression modulo(Expression x, Expression period) {
    return x - period * call(Op::Floor, x / period);
}

/// Where a number that is halfway between two whole ones is rounded to.
enum class Halves { Up, ToEven, AwayFromZero };

Function rounding(const char* name, Halves halves) {
    return {name, 1, 1, [halves](Arguments x) {
                const Expression half = number(x, 0.5);
                const Expression guess = call(Op::Floor, x[0] + half); // one too large if the sum was rounded up
                const Expression up = guess - call(Op::Less, x[0], guess - half);
                const Expression goesDown = halves == Halves::Up       ? number(x, 0)
                                            : halves == Halves::ToEven ? modulo(up, number(x, 2))
                                                                       : call(Op::Less, up, half);
                return up - goesDown * call(Op::LessOrEqual, half, up - x[0]);
            }};
}

/// The Heaviside step: 0 for negative x, 1 for positive x, and `atZero` at zero.
Expression stepAt(Expression x, Expression atZero) {
    const Expression zero = x.graph->constant(0);
    const Expression above = call(Op::Less, zero, x);
    return above + atZero * (call(Op::LessOrEqual, zero, x) - above);
}

/// Mathematica's steps in several variables are the products of a step in each.
Function productOfSteps(const char* name, double atZero) {
    return {name, 1, anyNumber, [atZero](Arguments x) {
                return std::accumulate(x.begin(), x.end(), number(x, 1), [&](Expression product, Expression each) {
                    return product * stepAt(each, number(x, atZero));
                });
            }};
}

Function forOperator(const char* name, const char* sign, Expression (*build)(Arguments)) {
    return {name, 2, 2, build, sign};
}

Expression truthOf(Expression x) {
    return call(Op::Select, x, x.graph->constant(1), x.graph->constant(0));
}

/// Other languages' names for our functions.
const std::map<std::string_view, std::string_view> otherNames{
    {"arctan2", "atan2"}, {"arcsinh", "asinh"}, {"arccosh", "acosh"},     {"arctanh", "atanh"},
    {"arsinh", "asinh"},  {"arcosh", "acosh"},  {"artanh", "atanh"},      {"power", "pow"},
    {"fabs", "abs"},      {"absolute", "abs"},  {"sgn", "sign"},          {"ceiling", "ceil"},
    {"cuberoot", "cbrt"}, {"minimum", "min"},   {"maximum", "max"},       {"fmin", "min"},
    {"fmax", "max"},      {"if", "where"},      {"conditional", "where"}, {"heavisidetheta", "HeavisideTheta"},
    {"min_value", "min"}, {"max_value", "max"}, {"atan_2", "atan2"}};

} // namespace

const std::vector<Function>& functions() {
    static const std::vector<Function> table{
        unary("sin", Op::Sin),
        unary("cos", Op::Cos),
        unary("tan", Op::Tan),
        reciprocalOf("sec", Op::Cos),
        reciprocalOf("csc", Op::Sin),
        reciprocalOf("cot", Op::Tan),
        unary("asin", Op::Asin),
        unary("acos", Op::Acos),
        unary("atan", Op::Atan),
        unary("arcsin", Op::Asin),
        unary("arccos", Op::Acos),
        unary("arctan", Op::Atan),
        folded("atan2", 2, 2, Op::Atan2),
        unary("sinh", Op::Sinh),
        unary("cosh", Op::Cosh),
        unary("tanh", Op::Tanh),
        unary("asinh", Op::Asinh),
        unary("acosh", Op::Acosh),
        unary("atanh", Op::Atanh),
        unary("exp", Op::Exp),
        unary("log", Op::Log),
        unary("ln", Op::Log),
        {"log10", 1, 1, [](Arguments x) { return logarithmTo(number(x, 10), x[0]); }},
        {"log2", 1, 1, [](Arguments x) { return logarithmTo(number(x, 2), x[0]); }},
        unary("sqrt", Op::Sqrt),
        unary("cbrt", Op::Cbrt),
        folded("pow", 2, 2, Op::Power),
        {"hypot", 2, 3, lengthOf},
        unary("abs", Op::Abs),
        {"sign", 1, 1,
         [](Arguments x) { return call(Op::Less, number(x, 0), x[0]) - call(Op::Less, x[0], number(x, 0)); }},
        unary("floor", Op::Floor),
        {"ceil", 1, 1, [](Arguments x) { return -call(Op::Floor, -x[0]); }},
        rounding("round", Halves::Up),
        {"mod", 2, 2, [](Arguments x) { return modulo(x[0], x[1]); }},
        folded("min", 2, anyNumber, Op::Min),
        folded("max", 2, anyNumber, Op::Max),
        unary("square", Op::Square),
        unary("erf", Op::Erf),
        unary("erfc", Op::Erfc),
        reciprocalOf("sech", Op::Cosh),
        reciprocalOf("csch", Op::Sinh),
        reciprocalOf("coth", Op::Tanh),
        rounding("rint", Halves::ToEven),
        rounding("nint", Halves::AwayFromZero),
        {"heaviside", 1, 2, [](Arguments x) { return stepAt(x[0], x.size() > 1 ? x[1] : number(x, 0.5)); }},
        productOfSteps("unitstep", 1),
        {"clip", 3, 3, [](Arguments x) { return call(Op::Min, call(Op::Max, x[0], x[1]), x[2]); }},
        {"where", 3, 3, [](Arguments x) { return call(Op::Select, x[0], x[1], x[2]); }},
        {"boole", 1, 1, [](Arguments x) { return truthOf(x[0]); }},
        {"logical_not", 1, 1, [](Arguments x) { return call(Op::Select, x[0], number(x, 0), number(x, 1)); }},
        forOperator("logical_and", "&&",
                    [](Arguments x) { return call(Op::Select, x[0], truthOf(x[1]), number(x, 0)); }),
        forOperator("logical_or", "||",
                    [](Arguments x) { return call(Op::Select, x[0], number(x, 1), truthOf(x[1])); }),
        forOperator("lt", "<", [](Arguments x) { return call(Op::Less, x[0], x[1]); }),
        forOperator("le", "<=", [](Arguments x) { return call(Op::LessOrEqual, x[0], x[1]); }),
        forOperator("gt", ">", [](Arguments x) { return call(Op::Less, x[1], x[0]); }),
        forOperator("ge", ">=", [](Arguments x) { return call(Op::LessOrEqual, x[1], x[0]); }),
        forOperator("eq", "==", [](Arguments x) { return call(Op::Equal, x[0], x[1]); }),
        forOperator("ne", "!=", [](Arguments x) { return number(x, 1) - call(Op::Equal, x[0], x[1]); }),
        productOfSteps("HeavisideTheta", 0.5),
        {"ArcTan", 1, 2,
         [](Arguments x) { return x.size() == 1 ? call(Op::Atan, x[0]) : call(Op::Atan2, x[1], x[0]); }},
        {"Log", 1, 2, [](Arguments x) { return x.size() == 1 ? call(Op::Log, x[0]) : logarithmTo(x[0], x[1]); }},
    };
    return table;
}

const Function* findFunction(std::string_view name) {
    if (const auto other = otherNames.find(name); other != otherNames.end())
        name = other->second;
    const auto found = std::ranges::find(functions(), name, &Function::name);
    return found == functions().end() ? nullptr : &*found;
}

const Function* findOperator(std::string_view sign) {
    const auto found = std::ranges::find(functions(), sign, &Function::sign);
    return found == functions().end() ? nullptr : &*found;
}

} // namespace ifelab
