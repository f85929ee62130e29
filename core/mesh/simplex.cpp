#include "core/mesh/simplex.h"

namespace ifelab {

Simplex::Key Simplex::key() const {
    Key coordinates{};
    for (std::size_t k = 0; k < corners.size(); ++k)
        Point::Map(&coordinates[3 * k]) = corners[k];
    return coordinates;
}

std::pair<int, int> Simplex::longestEdge() const {
    std::pair longest{0, 1};
    for (int j = 2; j <= dimension; ++j)
        for (int i = 0; i < j; ++i) // the margin keeps rounding from deciding ties
            if (edge(i, j).squaredNorm() > 1.0001 * edge(longest.first, longest.second).squaredNorm())
                longest = {i, j};
    return longest;
}

double Simplex::diameter() const {
    const auto [from, to] = longestEdge();
    return edge(from, to).norm();
}

std::array<Simplex, 2> Simplex::halves() const {
    const auto [from, to] = longestEdge();
    std::array parts{*this, *this};
    parts[0].corners[from] = parts[1].corners[to] = (corners[from] + corners[to]) / 2;
    return parts;
}

Simplex Simplex::without(int corner) const {
    Simplex face{dimension - 1};
    for (int k = 0; k < dimension; ++k)
        face.corners[k] = corners[k < corner ? k : k + 1];
    return face;
}

} // namespace ifelab
