#include "core/methods/patches.h"

#include "core/algebra/dense.h"

namespace ifelab {
namespace {

constexpr double worstCondition = 1e4;
/// Distances that differ by less than this part count as equal.
constexpr double tie = 1e-6;

} // namespace

Frame frameOfHost(const Mesh& mesh, Id cell) {
    return mesh.shape() == CellShape::Simplex
               ? Frame::of(mesh.part(cell))
               : Frame{mesh.centroid(cell), mesh.grid().spacing().cwiseInverse().asDiagonal()};
}

Frame frameRound(const Mesh& mesh, const Point& centre, Points barycentres) {
    const Point perStep = mesh.grid().spacing().cwiseInverse();
    double radius = 0.1;
    for (const Point& point : barycentres)
        radius = std::max(radius, perStep.cwiseProduct(point - centre).norm());
    return {centre, (perStep / radius).asDiagonal()};
}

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
    if (mesh.period() > 0 && control.fastPaths)
        findPatterns(control);
}

Eigen::Array3i PatchFinder::stepsTo(Id cell) const {
    const std::array<int, 3>& counts = geometry_.mesh().grid().counts;
    const Id square = geometry_.mesh().squareOf(cell);
    return {square % counts[0], square / counts[0] % counts[1], square / counts[0] / counts[1]};
}

PatchFinder::Pattern PatchFinder::patternAt(Id cell) const {
    Pattern pattern{{}, {cell}, stepsTo(cell), Eigen::Array3i::Zero()};
    pattern.patch = search({}, pattern.searched).value_or(Patch());
    for (Id& other : pattern.searched) {
        pattern.reach = pattern.reach.max((stepsTo(other) - pattern.steps).abs());
        other -= cell;
    }
    for (Id& other : pattern.patch.cells)
        other -= cell;
    return pattern;
}

void PatchFinder::findPatterns(const Control& control) {
    const Mesh& mesh = geometry_.mesh();
    const Id period = mesh.period();
    const Eigen::Array3i counts(mesh.grid().counts.data());
    const auto firstIn = [&](const Eigen::Array3i& at) { return period * mesh.grid().number({at[0], at[1], at[2]}); };
    for (Id k = 0; k < period; ++k)
        margin_ = margin_.max(patternAt(firstIn(counts / 2) + k).reach);
    const Eigen::Array3i kinds = counts.min(2 * margin_ + 1);
    patterns_.resize(std::size_t{1} * period * kinds.prod());
    forEach(countOf(patterns_), 16, control, [&](Id k) {
        const Id square = k / period;
        const Eigen::Array3i kind(square % kinds[0], square / kinds[0] % kinds[1], square / kinds[0] / kinds[1]);
        const Eigen::Array3i skipped =
            (counts - kinds) * ((kind >= margin_).cast<int>() + (kind > margin_).cast<int>());
        patterns_[k] = patternAt(firstIn(kind + skipped / 2) + k % period);
    });
}

/// Along each axis the cell is level with the pattern's own, or else no wall is in the way of either.
const PatchFinder::Pattern* PatchFinder::patternFor(Id cell) const {
    if (patterns_.empty())
        return nullptr;
    const Id period = geometry_.mesh().period();
    const Eigen::Array3i counts(geometry_.mesh().grid().counts.data());
    const Eigen::Array3i kinds = counts.min(2 * margin_ + 1);
    const Eigen::Array3i steps = stepsTo(cell);
    const Eigen::Array3i kind = steps.min(margin_).max(steps - (counts - kinds));
    const Pattern& pattern = patterns_[cell % period + period * (kind[0] + kinds[0] * (kind[1] + kinds[1] * kind[2]))];
    const auto isClear = [&](const Eigen::Array3i& at, int spare) {
        return (at >= pattern.reach + spare && at + pattern.reach + spare < counts).eval();
    };
    const bool fits = (steps == pattern.steps || (isClear(steps, 0) && isClear(pattern.steps, 1))).all();
    return fits && pattern.patch.fit ? &pattern : nullptr;
}

double PatchFinder::distance(const Point& from, Id cell) const {
    return (barycentres_[cell] - from).cwiseProduct(perLength_).norm();
}

bool PatchFinder::addLayer(std::optional<Side> side, std::vector<Id>& cells, std::size_t& start) const {
    const std::size_t end = cells.size();
    for (; start < end; ++start)
        for (const Id other : neighbours_[cells[start]])
            if (other != none && (!side || geometry_.has(other, *side)) &&
                std::find(cells.rbegin(), cells.rend(), other) == cells.rend())
                cells.push_back(other);
    return cells.size() > end;
}

Id PatchFinder::host(Id cell, int piece) const {
    const Side side = geometry_.sideOf(cell, piece);
    constexpr std::size_t furthestSearch = 2000;
    const Point centroid = geometry_.cut(cell).pieces[piece].centroid();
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
    if (const Pattern* pattern = patternFor(cell);
        pattern != nullptr &&
        std::ranges::all_of(pattern->searched, [&](Id step) { return geometry_.has(cell + step, side); })) {
        Patch patch = pattern->patch;
        for (Id& other : patch.cells)
            other += cell;
        return patch;
    }
    std::vector<Id> candidates{cell};
    return search(side, candidates);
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
        Patch patch;
        for (const auto& [away, other] : ranked)
            if (away <= (1 + tie) * radius)
                patch.cells.push_back(other);
        std::sort(patch.cells.begin(), patch.cells.end());
        std::vector<Point> points;
        for (const Id other : patch.cells)
            points.push_back(barycentres_[other]);
        const Frame frame = frameRound(geometry_.mesh(), centre, points);
        if (std::optional<Matrix> fit = wellConditionedInverse(monomials_.values(frame, points), worstCondition)) {
            patch.fit = std::make_shared<const Matrix>(
                monomials_.rewritten(frame, frameOfHost(geometry_.mesh(), candidates.front()), *fit));
            return patch;
        }
        if (patch.cells.size() == candidates.size())
            break;
        wanted = std::max(wanted, patch.cells.size());
    }
    return std::nullopt;
}

} // namespace ifelab
