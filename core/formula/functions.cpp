#include "core/formula/functions.h"

#include <numbers>
#include <numeric>

namespace ifelab {
namespace {

using Arguments = std::span<const Expression>;

Function unary(const char* name, Op op) {
    return {name, 1, [op](Arguments x) { return call(op, x[0]); }};
}

Function folded(const char* name, int arity, Op op) {
    return {name, arity, [op](Arguments x) {
                return std::accumulate(x.begin() + 1, x.end(), x[0],
                                       [op](Expression a, Expression b) { return call(op, a, b); });
            }};
}

Expression number(Arguments x, double value) {
    return x[0].graph->constant(value);
}

Function reciprocalOf(const char* name, Op op) {
    return {name, 1, [op](Arguments x) { return number(x, 1) / call(op, x[0]); }};
}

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
        folded("atan2", 2, Op::Atan2),
        unary("sinh", Op::Sinh),
        unary("cosh", Op::Cosh),
        unary("tanh", Op::Tanh),
        unary("asinh", Op::Asinh),
        unary("acosh", Op::Acosh),
        unary("atanh", Op::Atanh),
        unary("exp", Op::Exp),
        unary("log", Op::Log),
        unary("ln", Op::Log),
        {"log10", 1, [](Arguments x) { return call(Op::Log, x[0]) / number(x, std::numbers::ln10); }},
        {"log2", 1, [](Arguments x) { return call(Op::Log, x[0]) / number(x, std::numbers::ln2); }},
        unary("sqrt", Op::Sqrt),
        unary("cbrt", Op::Cbrt),
        folded("pow", 2, Op::Power),
        {"hypot", 2, [](Arguments x) { return call(Op::Sqrt, x[0] * x[0] + x[1] * x[1]); }},
        unary("abs", Op::Abs),
        {"sign", 1,
         [](Arguments x) { return call(Op::Less, number(x, 0), x[0]) - call(Op::Less, x[0], number(x, 0)); }},
        unary("floor", Op::Floor),
        {"ceil", 1, [](Arguments x) { return -call(Op::Floor, -x[0]); }},
        {"round", 1, [](Arguments x) { return call(Op::Floor, x[0] + number(x, 0.5)); }},
        {"mod", 2, [](Arguments x) { return x[0] - x[1] * call(Op::Floor, x[0] / x[1]); }},
        folded("min", Function::anyArity, Op::Min),
        folded("max", Function::anyArity, Op::Max),
    };
    return table;
}

const Function* findFunction(std::string_view name) {
    const auto found =
        std::find_if(functions().begin(), functions().end(), [&](const Function& f) { return f.name == name; });
    return found == functions().end() ? nullptr : &*found;
}

} // namespace ifelab
