#include "core/formula/interval.h"

#include <array>
#include <limits>
#include <numbers>

namespace ifelab {
namespace {

using std::numbers::pi;
constexpr double endless = std::numeric_limits<double>::infinity();
constexpr Interval anything{-endless, endless, false, true};

Interval between(double a, double b) {
    return {std::min(a, b), std::max(a, b)};
}

Interval product(const Interval& a, const Interval& b) {
    const std::array corners{a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    if (!std::isnan(corners[0] + corners[1] + corners[2] + corners[3])) [[likely]] // so no zero met an infinity
        return hull(between(corners[0], corners[1]), between(corners[2], corners[3]));
    const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
    return hull(between(times(a.low, b.low), times(a.low, b.high)),
                between(times(a.high, b.low), times(a.high, b.high)));
}

Interval reciprocal(const Interval& a) {
    if (!a.containsZero())
        return {1 / a.high, 1 / a.low};
    return {a.low == 0 && a.high > 0 ? 1 / a.high : -endless, a.high == 0 && a.low < 0 ? 1 / a.low : endless, false,
            true};
}

Interval absolute(const Interval& a) {
    return {a.containsZero() ? 0 : std::min(std::abs(a.low), std::abs(a.high)), a.magnitude()};
}

/// Bounds an operation that is monotone on its domain, which runs from `first` to `last`.
Interval monotone(Op op, const Interval& a, double first = -endless, double last = endless, double base = 0) {
    if (a.high < first || a.low > last)
        return anything;
    Interval result = between(apply(op, std::max(a.low, first), base, 0), apply(op, std::min(a.high, last), base, 0));
    result.maybeUndefined = a.low < first || a.high > last || std::isinf(result.low) || std::isinf(result.high);
    return result;
}

bool containsMultiple(const Interval& a, double offset, double period) {
    return offset + period * std::ceil((a.low - offset) / period) <= a.high;
}

/// Bounds a sine or cosine, whose maxima lie at `peak` + 2 k pi.
Interval wave(Op op, const Interval& a, double peak) {
    if (!(a.radius() < pi))
        return {-1, 1};
    const Interval ends = monotone(op, a);
    return {containsMultiple(a, peak + pi, 2 * pi) ? -1 : ends.low, containsMultiple(a, peak, 2 * pi) ? 1 : ends.high};
}

Interval power(const Interval& base, const Interval& exponent) {
    if (exponent.low == exponent.high && exponent.low == std::round(exponent.low)) {
        const Interval from = std::fmod(exponent.low, 2) == 0 ? absolute(base) : base;
        if (exponent.low < 0 && base.containsZero())
            return anything;
        return between(std::pow(from.low, exponent.low), std::pow(from.high, exponent.low));
    }
    Interval result = monotone(Op::Exp, product(exponent, monotone(Op::Log, base, 0)));
    result.maybeUndefined = result.maybeUndefined || base.low < 0;
    return result;
}

Interval cornerAngles(double yLow, double yHigh, const Interval& x) {
    return hull(between(std::atan2(yLow, x.low), std::atan2(yLow, x.high)),
                between(std::atan2(yHigh, x.low), std::atan2(yHigh, x.high)));
}

Interval angle(const Interval& y, const Interval& x) {
    if (crossesBranchCut(y, x) || (y.containsZero() && x.containsZero()))
        return {-pi, pi, true};
    return cornerAngles(y.low, y.high, x);
}

/// A comparison that fails only on the rim of the box counts as decided, so that creases on mesh lines cost nothing.
Interval comparison(Op op, const Interval& a, const Interval& b) {
    if (a.low == a.high && b.low == b.high)
        return between(apply(op, a.low, b.low, 0), apply(op, a.low, b.low, 0));
    if (op == Op::Equal || a.low >= b.high)
        return {0, 0};
    return a.high <= b.low ? Interval{1, 1} : Interval{0, 1, true};
}

Interval extreme(Op op, const Interval& a, const Interval& b) {
    if (a.high <= b.low || b.high <= a.low)
        return (a.high <= b.low) == (op == Op::Min) ? a : b;
    return {apply(op, a.low, b.low, 0), apply(op, a.high, b.high, 0), true};
}

Interval range(Op op, const Interval& a, const Interval& b) {
    // clang-format off
    switch (op) {
    case Op::Add: return {a.low + b.low, a.high + b.high};
    case Op::Subtract: return {a.low - b.high, a.high - b.low};
    case Op::Multiply:
    case Op::Chain: return product(a, b);
    case Op::Divide: {
        Interval quotient = product(a, reciprocal(b));
        quotient.maybeUndefined = b.containsZero();
        return quotient;
    }
    case Op::Negate: return {-a.high, -a.low};
    case Op::Square: return {absolute(a).low * absolute(a).low, a.magnitude() * a.magnitude()};
    case Op::Cosh: return monotone(op, absolute(a));
    case Op::Power: return power(a, b);
    case Op::Sqrt:
    case Op::Log: return monotone(op, a, 0);
    case Op::LogBase: return monotone(op, a, 0, endless, b.low);
    case Op::Asin:
    case Op::Acos:
    case Op::Atanh: return monotone(op, a, -1, 1);
    case Op::Acosh: return monotone(op, a, 1);
    case Op::Sin: return wave(op, a, pi / 2);
    case Op::Cos: return wave(op, a, 0);
    case Op::Tan: return a.radius() < pi / 2 && !containsMultiple(a, pi / 2, pi) ? monotone(op, a) : anything;
    case Op::Abs: return {absolute(a).low, a.magnitude(), a.low < 0 && a.high > 0};
    case Op::Floor: return {std::floor(a.low), std::floor(a.high), std::floor(a.low) != std::floor(a.high)};
    case Op::Atan2: return angle(a, b);
    case Op::Min:
    case Op::Max: return extreme(op, a, b);
    case Op::Less:
    case Op::LessOrEqual:
    case Op::Equal: return comparison(op, a, b);
    default: return monotone(op, a);
    }
    // clang-format on
}

} // namespace

Interval hull(const Interval& a, const Interval& b) {
    return {std::min(a.low, b.low), std::max(a.high, b.high), a.rough || b.rough, a.maybeUndefined || b.maybeUndefined};
}

[[gnu::flatten]] Interval enclose(Op op, const Interval& a, const Interval& b, const Interval& c) {
    if (op == Op::Select) {
        const bool decided = !a.containsZero() || a.magnitude() == 0;
        Interval result = !decided ? hull(b, c) : a.containsZero() ? c : b;
        result.rough = result.rough || !decided;
        result.maybeUndefined = result.maybeUndefined || a.maybeUndefined;
        return result;
    }
    Interval result = range(op, a, b);
    if (!(result.low <= result.high))
        result = anything;
    if (op != Op::Min && op != Op::Max) // these pass on the creases of the chosen operand alone
        result.rough = result.rough || a.rough || b.rough;
    result.maybeUndefined = result.maybeUndefined || a.maybeUndefined || b.maybeUndefined;
    return result;
}

Steepness steepnessOf(Op op, const Interval& a, const Interval& b) {
    constexpr double negligible = 36;      // exp(-36) is as small as a rounding error
    const bool wide = !(a.radius() < 1.6); // half a period of a sine
    const auto spiked = [](bool holds) { return holds ? Steepness::Spiked : Steepness::Gentle; };
    const auto nearZero = [](const Interval& x) {
        return x.magnitude() > 4 * absolute(x).low ? Steepness::Singular : Steepness::Gentle;
    };
    // clang-format off
    switch (op) {
    case Op::Divide: return nearZero(b);
    case Op::Log: case Op::LogBase: return nearZero(a);
    case Op::Power: return b.radius() > 0 || b.magnitude() > 8 ? spiked(power(a, b).magnitude() > 1e-16 && power(a, b).high > 25 * power(a, b).low)
                         : b.low < 0 ? nearZero(a) : Steepness::Gentle;
    case Op::Exp: return spiked(wide && a.high > -negligible);
    case Op::Sin: case Op::Cos: case Op::Tan: return spiked(wide);
    case Op::Sinh: case Op::Cosh: case Op::Tanh: case Op::Erf: case Op::Erfc: return spiked(wide && absolute(a).low < negligible);
    case Op::Atan: return spiked(wide && a.radius() > absolute(a).low && std::isfinite(a.radius()));
    case Op::Abs: case Op::Floor: case Op::Min: case Op::Max: case Op::Less: case Op::LessOrEqual:
        return range(op, {a.low, a.high}, {b.low, b.high}).rough ? Steepness::Broken : Steepness::Gentle;
    default: return Steepness::Gentle;
    }
    // clang-format on
}

bool crossesBranchCut(const Interval& y, const Interval& x) {
    return x.high < 0 && y.low < 0 && y.high >= 0;
}

Interval angleBesideCut(const Interval& y, const Interval& x, bool below) {
    return below ? cornerAngles(y.low, -0.0, x) : cornerAngles(0.0, y.high, x);
}

} // namespace ifelab
