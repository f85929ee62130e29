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

std::array<Simplex, 2> Simplex::halves(double share) const {
    const auto [from, to] = longestEdge();
    std::array parts{*this, *this};
    parts[0].corners[from] = parts[1].corners[to] = (1 - share) * corners[from] + share * corners[to];
    return parts;
}

/// The vertices are the whole numbers with divisions >= a >= b >= c >= 0, in lexicographic order. Each small simplex is
/// a path from one of them that takes one step along each axis.
void Simplex::subdivide(int divisions, std::vector<Point>& points, std::vector<Id>& simplices) const {
    using Steps = std::array<int, 3>;
    constexpr std::array<Steps, 6> orders{{{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}};
    const auto indexOf = [this, first = countOf(points)](int a, int b, int c) {
        return first + (dimension == 2 ? a * (a + 1) / 2 + b : a * (a + 1) * (a + 2) / 6 + b * (b + 1) / 2 + c);
    };
    const auto addPath = [&](Steps place, const Steps& order) {
        std::array<Id, 4> path{indexOf(place[0], place[1], place[2])};
        for (int k = 0; k < dimension; ++k) {
            if (++place[order[k]] > (order[k] == 0 ? divisions : place[order[k] - 1]))
                return;
            path[k + 1] = indexOf(place[0], place[1], place[2]);
        }
        for (int k = 0; k <= dimension; ++k)
            simplices.push_back(path[k]);
    };
    for (int a = 0; a <= divisions; ++a) {
        for (int b = 0; b <= a; ++b) {
            for (int c = 0; c <= (dimension == 3 ? b : 0); ++c) {
                points.push_back(at(Point(a - b, b - c, c) / divisions));
                for (int k = 0; a < divisions && k < (dimension == 3 ? 6 : 2); ++k)
                    addPath({a, b, c}, orders[k]);
            }
        }
    }
}

Simplex Simplex::without(int corner) const {
    Simplex face{dimension - 1};
    for (int k = 0; k < dimension; ++k)
        face.corners[k] = corners[k < corner ? k : k + 1];
    return face;
}

} // namespace ifelab
