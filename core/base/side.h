#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace ifelab {

/// The number of a material. The first two are the sides of the interface: minus is where the level set is negative,
/// and plus is the rest. The regions follow, in the order in which they are painted over those. Wherever two materials
/// meet, the normal points from the lower number to the higher.
enum Side : std::uint8_t { Minus = 0, Plus = 1 };

inline constexpr std::array<Side, 2> bothSides{Minus, Plus};

template <class T>
using PerSide = std::array<T, 2>;

constexpr Side sideOfRegion(std::size_t region) {
    return static_cast<Side>(region + 2);
}

constexpr bool isRegion(Side side) {
    return side > Plus;
}

/// The first `count` materials.
inline std::vector<Side> sidesUpTo(std::size_t count) {
    std::vector<Side> sides(count);
    for (std::size_t k = 0; k < count; ++k)
        sides[k] = static_cast<Side>(k);
    return sides;
}

constexpr Side opposite(Side side) {
    return side == Minus ? Plus : Minus;
}

/// Points on the interface count as plus.
constexpr Side sideOfSign(int sign) {
    return sign < 0 ? Minus : Plus;
}

/// For minus and plus. Scene::nameOf also knows the regions.
constexpr const char* nameOf(Side side) {
    return side == Minus ? "minus" : "plus";
}

} // namespace ifelab
