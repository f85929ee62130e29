#include "core/methods/patches.h"

#include "core/base/dense.h"
#include "core/base/marks.h"

#include <map>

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
    findPatterns();
}

Eigen::Array3i PatchFinder::stepsTo(Id cell) const {
    const std::array<int, 3>& counts = geometry_.mesh().grid().counts;
    const Id square = geometry_.mesh().squareOf(cell);
    return {square % counts[0], square / counts[0] % counts[1], square / counts[0] / counts[1]};
}

void PatchFinder::findPatterns() {
    const Mesh& mesh = geometry_.mesh();
    const Eigen::Array3i counts(mesh.grid().counts.data());
    const Eigen::Array3i middle = counts / 2;
    for (int k = 0; k < mesh.period(); ++k) {
        const Id cell = k + mesh.period() * mesh.grid().number({middle[0], middle[1], middle[2]});
        Pattern pattern{{}, {cell}, Eigen::Array3i::Zero()};
        std::optional<Patch> patch = search({}, pattern.searched);
        for (Id& other : pattern.searched) {
            pattern.reach = pattern.reach.max((stepsTo(other) - middle).abs());
            other -= cell;
        }
        if (!patch || (middle + pattern.reach + 1 >= counts).head(mesh.dimension()).any()) // a wall was in the way
            return patterns_.clear();
        pattern.patch = std::move(*patch);
        for (Id& other : pattern.patch.cells)
            other -= cell;
        patterns_.push_back(std::move(pattern));
    }
}

double PatchFinder::distance(const Point& from, Id cell) const {
    return (barycentres_[cell] - from).cwiseProduct(perLength_).norm();
}

bool PatchFinder::addLayer(std::optional<Side> side, std::vector<Id>& cells, std::size_t& start) const {
    const std::size_t end = cells.size();
    const Marks seen(neighbours_.count());
    for (const Id cell : cells)
        seen[cell] = 0;
    for (; start < end; ++start)
        for (const Id other : neighbours_[cells[start]])
            if (other != none && (!side || geometry_.has(other, *side)) && std::exchange(seen[other], 0) == none)
                cells.push_back(other);
    for (const Id cell : cells)
        seen[cell] = none;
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
    const Side side = geometry_.sideOf(cell);
    if (!patterns_.empty()) {
        const Pattern& pattern = patterns_[cell % countOf(patterns_)];
        const Eigen::Array3i steps = stepsTo(cell);
        if ((steps >= pattern.reach && steps + pattern.reach < Eigen::Array3i(geometry_.mesh().grid().counts.data()))
                .all() &&
            std::ranges::all_of(pattern.searched, [&](Id step) { return geometry_.has(cell + step, side); })) {
            Patch patch = pattern.patch;
            patch.frame.origin = barycentres_[cell];
            for (Id& other : patch.cells)
                other += cell;
            return patch;
        }
    }
    std::vector<Id> candidates{cell};
    return search(side, candidates);
}

std::vector<Id> PatchFinder::originalsAmong(const std::vector<Patch>& patches, const Control& control) const {
    const Id period = geometry_.mesh().period();
    std::vector<Id> originals(period > 0 ? patches.size() : 0);
    const auto repeatsEarlier = [&](Id cell) {
        const Id earlier = cell - period;
        const auto isShifted = [&](Id own, Id theirs) { return own == theirs + period && stepsTo(own).x() > 0; };
        return stepsTo(cell).x() > 0 && geometry_.sideOf(cell) == geometry_.sideOf(earlier) &&
               std::ranges::equal(patches[cell].cells, patches[earlier].cells, isShifted);
    };
    forEach(countOf(originals), 1024, control,
            [&](Id cell) { originals[cell] = !geometry_.isCut(cell) && repeatsEarlier(cell) ? none : cell; });
    std::map<std::vector<Id>, Id> firstOfShape;
    for (Id cell = 0; cell < countOf(originals); ++cell) {
        control.checkAt(cell);
        if (originals[cell] == none) {
            originals[cell] = originals[cell - period];
        } else if (!geometry_.isCut(cell)) {
            std::vector<Id> shape{geometry_.sideOf(cell), cell % period};
            for (const Id other : patches[cell].cells) {
                const Eigen::Array3i steps = stepsTo(other) - stepsTo(cell);
                shape.insert(shape.end(), {other - cell, steps.x(), steps.y()});
            }
            originals[cell] = firstOfShape.try_emplace(std::move(shape), cell).first->second;
        }
    }
    return originals;
}

std::optional<Patch> PatchFinder::search(std::optional<Side> side, std::vector<Id>& candidates) const {
    const Point& centre = barycentres_[candidates.front()];
    std::size_t start = 0;
    for (std::size_t wanted = size_; wanted < 8 * static_cast<std::size_t>(size_); ++wanted) {
        while (candidates.size() < 3 * wanted && addLayer(side, candidates, start)) {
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
