#include "core/methods/patches.h"

#include "core/base/dense.h"

namespace ifelab {
namespace {

constexpr double worstCondition = 1e4;
/// Distances that differ by less than this part count as equal.
constexpr double tie = 1e-6;

} // namespace

PatchFinder::PatchFinder(const CutMesh& geometry, int degree, int size, const Control& control)
    : geometry_(geometry), monomials_(Monomials::of(geometry.mesh().dimension(), degree)), size_(size),
      perLength_(geometry.mesh().grid().spacing().cwiseInverse()), barycentres_(geometry.mesh().cellCount()) {
    const Mesh& mesh = geometry.mesh();
    for (Id cell = 0; cell < mesh.cellCount(); ++cell)
        neighbours_.add(mesh.verticesOf(cell));
    forEach(mesh.cellCount(), 1024, control, [&](Id cell) {
        barycentres_[cell] = mesh.centroid(cell);
        for (int face = 0; face < mesh.faceCount(cell); ++face)
            neighbours_.items[neighbours_.starts[cell] + face] = mesh.neighbour(cell, face);
    });
}

double PatchFinder::distance(const Point& from, Id cell) const {
    return (barycentres_[cell] - from).cwiseProduct(perLength_).norm();
}

bool PatchFinder::addLayer(Side side, std::vector<Id>& cells, std::size_t& start) const {
    const std::size_t end = cells.size();
    for (; start < end; ++start)
        for (const Id other : neighbours_[cells[start]])
            if (other != none && geometry_.has(other, side) &&
                std::find(cells.rbegin(), cells.rend(), other) == cells.rend())
                cells.push_back(other);
    return cells.size() > end;
}

Id PatchFinder::host(Id cell, Side side) const {
    constexpr std::size_t furthestSearch = 2000;
    const Point centroid = geometry_.cut(cell).pieces[side].centroid();
    const auto nearestUncut = [&](std::span<const Id> cells) {
        Id nearest = none;
        for (const Id other : cells)
            if (!geometry_.isCut(other) && geometry_.sideOf(other) == side &&
                (nearest == none || distance(centroid, other) < (1 - tie) * distance(centroid, nearest)))
                nearest = other;
        return nearest;
    };
    Id found = nearestUncut(geometry_.mesh().touching(cell));
    std::vector<Id> cells{cell};
    for (std::size_t start = 0; found == none && cells.size() < furthestSearch && addLayer(side, cells, start);)
        found = nearestUncut(std::span(cells).subspan(start));
    return found;
}

std::optional<Patch> PatchFinder::patch(Id cell) const {
    const Point& centre = barycentres_[cell];
    std::vector<Id> candidates{cell};
    std::size_t start = 0;
    for (std::size_t wanted = size_; wanted < 8 * static_cast<std::size_t>(size_); ++wanted) {
        while (candidates.size() < 3 * wanted && addLayer(geometry_.sideOf(cell), candidates, start)) {
        }
        std::vector<std::pair<double, Id>> ranked;
        ranked.reserve(candidates.size());
        for (const Id other : candidates)
            ranked.emplace_back(distance(centre, other), other);
        std::sort(ranked.begin(), ranked.end());
        const double radius = ranked[std::min(wanted, ranked.size()) - 1].first;
        Patch patch{{}, {centre, (perLength_ / std::max(radius, 0.1)).asDiagonal()}, {}};
        for (const auto& [away, other] : ranked)
            if (away <= (1 + tie) * radius)
                patch.cells.push_back(other);
        std::sort(patch.cells.begin(), patch.cells.end());
        std::vector<Point> points;
        for (const Id other : patch.cells)
            points.push_back(barycentres_[other]);
        if (std::optional<Matrix> fit =
                wellConditionedInverse(monomials_.values(patch.frame, points), worstCondition)) {
            patch.coefficients = std::move(*fit);
            return patch;
        }
        if (patch.cells.size() == candidates.size())
            break;
        wanted = std::max(wanted, patch.cells.size());
    }
    return std::nullopt;
}

} // namespace ifelab
