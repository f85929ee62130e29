#include "core/mesh/tiles.h"

#include <utility>

namespace ifelab {
namespace {

/// A little off the middle of the longest edge, so that an interface through round coordinates does not run along the
/// new face, where neither part would count it.
std::array<Simplex, 2> unevenHalves(const Simplex& tile) {
    constexpr double share = 0.4871;
    const auto [from, to] = tile.longestEdge();
    std::array parts{tile, tile};
    parts[0].corners[from] = parts[1].corners[to] = tile.corners[from] + share * tile.edge(from, to);
    return parts;
}

} // namespace

std::vector<Simplex> tilesOf(const Simplex& whole, const std::function<bool(const Box&)>& isRough,
                             const std::function<bool(const Simplex&)>& isWanted) {
    constexpr int mostRounds = 32;
    const std::size_t mostTiles = whole.dimension == 3 ? 1500 : 200;
    std::vector<Simplex> tiles;
    if (!isRough(Box::around(whole.points())))
        return tiles;
    std::vector<Simplex> rough{whole};
    for (int round = 0; round < mostRounds && tiles.size() + 2 * rough.size() <= mostTiles; ++round)
        for (const Simplex& tile : std::exchange(rough, {}))
            for (const Simplex& half : unevenHalves(tile))
                if (!isWanted || isWanted(half))
                    (isRough(Box::around(half.points())) ? rough : tiles).push_back(half);
    tiles.insert(tiles.end(), rough.begin(), rough.end());
    return tiles;
}

} // namespace ifelab
