#pragma once

// The operations of an expression, and their values on numbers.

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ifelab {

enum class Op : std::uint8_t {
    Constant,
    Input, ///< a coordinate of the position, the normal or an anchor
    Drawn, ///< a drawn level set or one of its derivatives, at (a, b)
    Add,
    Subtract,
    Multiply,
    /// A product in which zero times infinity is zero. The chain rule uses it, so that r^3 has derivatives at r = 0.
    Chain,
    Divide,
    Negate,
    Square,
    Power,
    Sqrt,
    Cbrt,
    Exp,
    Log,
    LogBase, ///< the logarithm of a to the constant base b
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    Abs, ///< this and all that follow are piecewise
    Floor,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    Select, ///< a ? b : c
};

/// The extra digits make a whole result exact. In doubles, log(1000)/log(10) is below 3, and its floor is 2.
inline double logarithm(long double number, long double base) {
    return static_cast<double>(std::log(number) / std::log(base));
}

/// Calls `use` with the operation as a function of three numbers, so that a loop over points can inline it.
/// An undefined operand gives an undefined result, except in the branch that Select passes over.
template <class Use>
auto withFunction(Op op, const Use& use) {
    const auto unary = [&](auto f) { return use([f](double a, double, double) { return f(a); }); };
    const auto binary = [&](auto f) { return use([f](double a, double b, double) { return f(a, b); }); };
    const auto strict = [&](auto f) {
        return binary([f](double a, double b) { return std::isunordered(a, b) ? a + b : f(a, b); });
    };
    // clang-format off
    switch (op) {
    case Op::Add: return binary([](double a, double b) { return a + b; });
    case Op::Subtract: return binary([](double a, double b) { return a - b; });
    case Op::Multiply: return binary([](double a, double b) { return a * b; });
    case Op::Chain: return binary([](double a, double b) { return (b == 0 ? 0 : a) * (a == 0 ? 0 : b); });
    case Op::Divide: return binary([](double a, double b) { return a / b; });
    case Op::Negate: return unary([](double a) { return -a; });
    case Op::Square: return unary([](double a) { return a * a; });
    case Op::Power: return binary([](double a, double b) { return std::pow(a, b); });
    case Op::Sqrt: return unary([](double a) { return std::sqrt(a); });
    case Op::Cbrt: return unary([](double a) { return std::cbrt(a); });
    case Op::Exp: return unary([](double a) { return std::exp(a); });
    case Op::Log: return unary([](double a) { return std::log(a); });
    case Op::LogBase: return binary([](double a, double b) { return logarithm(a, b); });
    case Op::Sin: return unary([](double a) { return std::sin(a); });
    case Op::Cos: return unary([](double a) { return std::cos(a); });
    case Op::Tan: return unary([](double a) { return std::tan(a); });
    case Op::Asin: return unary([](double a) { return std::asin(a); });
    case Op::Acos: return unary([](double a) { return std::acos(a); });
    case Op::Atan: return unary([](double a) { return std::atan(a); });
    case Op::Sinh: return unary([](double a) { return std::sinh(a); });
    case Op::Cosh: return unary([](double a) { return std::cosh(a); });
    case Op::Tanh: return unary([](double a) { return std::tanh(a); });
    case Op::Asinh: return unary([](double a) { return std::asinh(a); });
    case Op::Acosh: return unary([](double a) { return std::acosh(a); });
    case Op::Atanh: return unary([](double a) { return std::atanh(a); });
    case Op::Erf: return unary([](double a) { return std::erf(a); });
    case Op::Erfc: return unary([](double a) { return std::erfc(a); });
    case Op::Abs: return unary([](double a) { return std::abs(a); });
    case Op::Floor: return unary([](double a) { return std::floor(a); });
    case Op::Atan2: return binary([](double a, double b) { return std::atan2(a, b); });
    case Op::Min: return strict([](double a, double b) { return std::min(a, b); });
    case Op::Max: return strict([](double a, double b) { return std::max(a, b); });
    case Op::Less: return strict([](double a, double b) { return a < b ? 1.0 : 0.0; });
    case Op::LessOrEqual: return strict([](double a, double b) { return a <= b ? 1.0 : 0.0; });
    case Op::Equal: return strict([](double a, double b) { return a == b ? 1.0 : 0.0; });
    case Op::Select: return use([](double a, double b, double c) { return std::isnan(a) ? a : a != 0 ? b : c; });
    default: return unary([](double a) { return a; }); // leaves, whose values the evaluator supplies
    }
    // clang-format on
}

inline double apply(Op op, double a, double b, double c) {
    return withFunction(op, [&](auto f) { return f(a, b, c); });
}

} // namespace ifelab
