#include "core/geometry/partition.h"

#include "core/base/error.h"
#include "core/base/limits.h"

namespace ifelab {

std::vector<Point> enlarged(const Simplex& simplex, double factor) {
    Point moment = Point::Zero();
    double surface = 0;
    for (int k = 0; k <= simplex.dimension; ++k) {
        moment += simplex.without(k).measure() * simplex.edge(0, k);
        surface += simplex.without(k).measure();
    }
    const Point incentre = simplex.corners[0] + moment / surface;
    std::vector<Point> corners;
    for (const Point& corner : simplex.points())
        corners.emplace_back(incentre + factor * (corner - incentre));
    return corners;
}

std::vector<Simplex> partsOf(Points corners, int dimension) {
    std::vector<Simplex> parts(corners.size() - dimension);
    for (std::size_t k = 0; k < parts.size(); ++k)
        parts[k] = {dimension, {corners[0], corners[k + 1], corners[k + 2], corners[dimension == 3 ? 3 : 0]}};
    return parts;
}

Partition::Partition(const std::vector<Boundary>& boundaries, const Box& box, int dimension,
                     const std::vector<Seam>& seams, std::vector<bool> voids)
    : dimension_(dimension), voids_(std::move(voids)), hasVoids_(std::ranges::count(voids_, true) > 0) {
    for (const auto& [formula, levelSet] : boundaries)
        layers_.emplace_back(formula, levelSet, box, dimension, !layers_.empty());
    for (const auto& [side, boundary] : seams)
        seams_.emplace_back(side, BranchTree(boundary.formula, boundary.levelSet, box, dimension, true));
}

Side Partition::sideAt(const Point& point) const {
    int side = countOf(layers_);
    while (side > 0 && layers_[side - 1].signAt(point) < 0)
        --side;
    return static_cast<Side>(side);
}

std::vector<Side> Partition::sidesAt(Points points) const {
    if (isSingle())
        return layers_[0].whole()->sidesAt(points);
    std::vector<Side> sides(points.size());
    std::ranges::transform(points, sides.begin(), [&](const Point& point) { return sideAt(point); });
    return sides;
}

std::uint64_t Partition::zoneAt(Side side, const Point& point) const {
    std::uint64_t zone = 0;
    for (const auto& [owner, seam] : seams_)
        if (owner == side)
            zone = 3 * zone + (seam.signAt(point) < 0 ? 1 : 0);
    return zone;
}

std::optional<Side> Partition::sideOver(const Box& box) const {
    int side = countOf(layers_);
    for (int sign = 0; side > 0 && (sign = layers_[side - 1].signOver(box)) <= 0; --side)
        if (sign == 0)
            return std::nullopt;
    const auto crosses = [&](const auto& seam) { return seam.first == side && seam.second.signOver(box) == 0; };
    return std::ranges::any_of(seams_, crosses) ? std::nullopt : std::optional(static_cast<Side>(side));
}

Side Partition::search(const Box& box, std::span<const Simplex> parts, bool withSeams, bool asWholes,
                       Branches& near) const {
    const auto signOf = [&](const BranchTree& tree) {
        const std::size_t before = near.size();
        const int sign = tree.signIn(box, parts, near);
        if (sign == 0 && (asWholes || near.size() == before)) {
            near.resize(before);
            near.push_back({tree.whole()});
        }
        return sign;
    };
    const auto addSeams = [&](int side) {
        for (const auto& [owner, seam] : seams_)
            if (withSeams && owner == side)
                signOf(seam);
    };
    int side = countOf(layers_);
    for (int sign = 0; side > 0 && (sign = signOf(layers_[side - 1])) <= 0; --side)
        if (sign == 0)
            addSeams(side);
    addSeams(side);
    return static_cast<Side>(side);
}

/// The work of cutting grows quickly with the number of branches. So where a cell has very many, each level set is cut
/// whole, by bisection towards its creases.
Partition::Contents Partition::contentsOf(Points corners, bool withSeams) const {
    constexpr std::size_t mostBranches = 16;
    const std::vector<Simplex> parts = partsOf(corners, dimension_);
    const Box box = Box::around(corners);
    Contents contents;
    contents.side = search(box, parts, withSeams, false, contents.branches);
    Branches& branches = contents.branches;
    if (Branches wholes; branches.size() > mostBranches) {
        search(box, parts, withSeams, true, wholes);
        if (const auto isFlat = [](const Branch& each) { return each.levelSet->isFlat(); };
            branches.size() > limits::sheetsPerCell || !std::ranges::all_of(branches, isFlat))
            branches = std::move(wholes);
    }
    if (const Place place{box.centre(), dimension_}; branches.size() > limits::sheetsPerCell)
        throw unsolvable("mesh.n", "more than " + std::to_string(limits::sheetsPerCell) +
                                       " regions meet in the cell near " + place.text() + ". Choose a finer mesh.")
            .at(place)
            .offering({{Remedy::FinerMesh}});
    for (std::size_t k = 0, count = branches.size(); k < count && branches.size() < limits::sheetsPerCell; ++k)
        if (const std::shared_ptr<const Ridge> ridge = branches[k].ridge = Ridge::in(branches[k].levelSet, corners))
            branches.push_back({ridge, branches[k].onlyWhere});
    return contents;
}

std::vector<Partition::Stretch> Partition::stretchesAlong(const Point& from, const Point& to) const {
    const Simplex segment{1, {from, to}};
    Branches branches;
    search(Box::around(segment.points()), std::span(&segment, 1), true, false, branches);
    return stretchesAlong(branches, from, to);
}

std::vector<Partition::Stretch> Partition::stretchesAlong(const Branches& branches, const Point& from,
                                                          const Point& to) const {
    std::vector<Stretch> found{{1, Minus, {}}};
    for (const Branch& branch : branches)
        for (const SignStretch& each : signStretches(*branch.levelSet, from, to))
            if (each.end < 1 && branch.mattersAt(from + each.end * (to - from)))
                found.push_back({each.end, Minus, branch});
    std::ranges::stable_sort(found, {}, &Stretch::end);
    std::vector<Stretch> stretches;
    std::uint64_t lastZone = 0;
    double start = 0;
    for (Stretch& each : found) {
        if (each.end < 1 && (each.end - start) * (to - from).norm() < 8 * layers_[0].whole()->tolerance())
            continue;
        const Point middle = from + (std::exchange(start, each.end) + each.end) / 2 * (to - from);
        each.side = sideAt(middle);
        const std::uint64_t zone = zoneAt(each.side, middle);
        if (!stretches.empty() && stretches.back().side == each.side && zone == lastZone)
            stretches.pop_back();
        stretches.push_back(std::move(each));
        lastZone = zone;
    }
    return stretches;
}

} // namespace ifelab
