#include "core/formula/functions.h"

#include <numbers>
#include <numeric>

namespace ifelab {
namespace {

using Arguments = std::span<const Expression>;

constexpr int anyNumber = 10'000;

Function unary(const char* name, Op op) {
    return {name, 1, 1, [op](Arguments x) { return call(op, x[0]); }};
}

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

std::vector<Function> reservedFunctions() {
    return {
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
        {"log10", 1, 1, [](Arguments x) { return call(Op::Log, x[0]) / number(x, std::numbers::ln10); }},
        {"log2", 1, 1, [](Arguments x) { return call(Op::Log, x[0]) / number(x, std::numbers::ln2); }},
        unary("sqrt", Op::Sqrt),
        unary("cbrt", Op::Cbrt),
        folded("pow", 2, 2, Op::Power),
        {"hypot", 2, 3, lengthOf},
        unary("abs", Op::Abs),
        {"sign", 1, 1,
         [](Arguments x) { return call(Op::Less, number(x, 0), x[0]) - call(Op::Less, x[0], number(x, 0)); }},
        unary("floor", Op::Floor),
        {"ceil", 1, 1, [](Arguments x) { return -call(Op::Floor, -x[0]); }},
        {"round", 1, 1, [](Arguments x) { return call(Op::Floor, x[0] + number(x, 0.5)); }},
        {"mod", 2, 2, [](Arguments x) { return x[0] - x[1] * call(Op::Floor, x[0] / x[1]); }},
        folded("min", 1, anyNumber, Op::Min),
        folded("max", 1, anyNumber, Op::Max),
    };
}

std::vector<Function> unreservedFunctions() {
    return {
        unary("square", Op::Square),
        unary("erf", Op::Erf),
        {"erfc", 1, 1, [](Arguments x) { return number(x, 1) - call(Op::Erf, x[0]); }},
        reciprocalOf("sech", Op::Cosh),
        reciprocalOf("csch", Op::Sinh),
        reciprocalOf("coth", Op::Tanh),
        {"heaviside", 1, 2,
         [](Arguments x) {
             const Expression atZero = x.size() > 1 ? x[1] : number(x, 0.5);
             return atZero * call(Op::LessOrEqual, number(x, 0), x[0]) +
                    (number(x, 1) - atZero) * call(Op::Less, number(x, 0), x[0]);
         }},
        {"unitstep", 1, 1, [](Arguments x) { return call(Op::LessOrEqual, number(x, 0), x[0]); }},
        {"clip", 3, 3, [](Arguments x) { return call(Op::Min, call(Op::Max, x[0], x[1]), x[2]); }},
        {"where", 3, 3, [](Arguments x) { return call(Op::Select, x[0], x[1], x[2]); }},
        {"boole", 1, 1, [](Arguments x) { return call(Op::Select, x[0], number(x, 1), number(x, 0)); }},
        {"logical_not", 1, 1, [](Arguments x) { return call(Op::Select, x[0], number(x, 0), number(x, 1)); }},
        {"logical_and", 2, 2,
         [](Arguments x) {
             return call(Op::Select, x[0], call(Op::Select, x[1], number(x, 1), number(x, 0)), number(x, 0));
         }},
        {"logical_or", 2, 2,
         [](Arguments x) {
             return call(Op::Select, x[0], number(x, 1), call(Op::Select, x[1], number(x, 1), number(x, 0)));
         }},
        {"ArcTan", 1, 2,
         [](Arguments x) { return x.size() == 1 ? call(Op::Atan, x[0]) : call(Op::Atan2, x[1], x[0]); }},
        {"Log", 1, 2,
         [](Arguments x) { return call(Op::Log, x.back()) / (x.size() == 1 ? number(x, 1) : call(Op::Log, x[0])); }},
    };
}

const std::map<std::string_view, std::string_view> otherNames{
    {"arctan2", "atan2"}, {"arcsinh", "asinh"}, {"arccosh", "acosh"},     {"arctanh", "atanh"},
    {"arsinh", "asinh"},  {"arcosh", "acosh"},  {"artanh", "atanh"},      {"power", "pow"},
    {"fabs", "abs"},      {"absolute", "abs"},  {"sgn", "sign"},          {"ceiling", "ceil"},
    {"cuberoot", "cbrt"}, {"minimum", "min"},   {"maximum", "max"},       {"fmin", "min"},
    {"fmax", "max"},      {"if", "where"},      {"conditional", "where"}, {"heavisidetheta", "heaviside"}};

} // namespace

const std::vector<Function>& functions() {
    static const std::vector<Function> table = [] {
        std::vector<Function> all = reservedFunctions();
        for (Function& function : all)
            function.isReserved = true;
        for (Function& function : unreservedFunctions())
            all.push_back(std::move(function));
        return all;
    }();
    return table;
}

const Function* findFunction(std::string_view name) {
    if (const auto other = otherNames.find(name); other != otherNames.end())
        name = other->second;
    const auto found =
        std::find_if(functions().begin(), functions().end(), [&](const Function& f) { return f.name == name; });
    return found == functions().end() ? nullptr : &*found;
}

bool isReservedName(std::string_view name) {
    const Function* function = findFunction(name);
    return function != nullptr && function->isReserved && function->name == name;
}

} // namespace ifelab
