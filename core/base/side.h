#pragma once

#include <array>
#include <cstdint>

namespace ifelab {

/// The two sides of the interface. Minus is where the level set is negative, and the normal points from minus to plus.
enum Side : std::uint8_t { Minus = 0, Plus = 1 };

inline constexpr std::array<Side, 2> bothSides{Minus, Plus};

template <class T>
using PerSide = std::array<T, 2>;

constexpr Side opposite(Side side) {
    return side == Minus ? Plus : Minus;
}

/// Points on the interface count as plus.
constexpr Side sideOfSign(int sign) {
    return sign < 0 ? Minus : Plus;
}

constexpr const char* nameOf(Side side) {
    return side == Minus ? "minus" : "plus";
}

} // namespace ifelab
