#include "core/mesh/tiles.h"

#include <utility>

namespace ifelab {

std::vector<Simplex> tilesOf(const Simplex& whole, const std::function<bool(const Box&)>& isRough,
                             const std::function<bool(const Simplex&)>& isWanted) {
    constexpr int mostRounds = 32;
    // Dividing a little off the middle keeps an interface through round coordinates from running along the new face,
    // where neither part would count it.
    constexpr double share = 0.4871;
    const std::size_t mostTiles = whole.dimension == 3 ? 1500 : 200;
    std::vector<Simplex> tiles;
    if (!isRough(Box::around(whole.points())))
        return tiles;
    std::vector<Simplex> rough{whole};
    for (int round = 0; round < mostRounds && tiles.size() + 2 * rough.size() <= mostTiles; ++round)
        for (const Simplex& tile : std::exchange(rough, {}))
            for (const Simplex& half : tile.halves(share))
                if (!isWanted || isWanted(half))
                    (isRough(Box::around(half.points())) ? rough : tiles).push_back(half);
    tiles.insert(tiles.end(), rough.begin(), rough.end());
    return tiles;
}

} // namespace ifelab
