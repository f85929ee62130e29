#include "core/geometry/clipper.h"

#include "core/geometry/cutter.h"
#include "core/geometry/roots.h"

namespace ifelab {

void Clipper::add(const LevelSet& levelSet, const Simplex& simplex, int divisions, int searches) {
    const Id first = countOf(points_);
    std::vector<Id> parts;
    simplex.subdivide(divisions, points_, parts);
    for (Id k = first; k < countOf(points_); ++k)
        samples_.push_back(levelSet.at(points_[k]));
    for (std::size_t k = 0; k < parts.size(); k += dimension_ + 1) {
        Corners corners{};
        Simplex small{dimension_};
        for (int j = 0; j <= dimension_; ++j) {
            corners[j] = parts[k + j];
            small.corners[j] = points_[corners[j]];
        }
        if (searches > 0 && isWorthSearching(corners) && provenSign(levelSet, small) == 0)
            add(levelSet, small, 2, searches - 1);
        else
            split(levelSet, corners);
    }
}

/// Round a hidden bubble or across a strip, the gradient turns sharply.
bool Clipper::isWorthSearching(const Corners& corners) const {
    const std::span<const Id> others = std::span(corners).subspan(1, dimension_);
    const Sample& first = samples_[corners[0]];
    const Point normal = first.gradient.stableNormalized();
    const double leastCosine = search_ == Search::WhereItBends ? 0.96 : 0.5;
    const auto turns = [&](Id k) { return samples_[k].gradient.stableNormalized().dot(normal) < leastCosine; };
    const auto agrees = [&](Id k) { return samples_[k].sign == first.sign; };
    return std::ranges::any_of(others, turns) &&
           (search_ == Search::WhereItBends || std::ranges::all_of(others, agrees));
}

Id Clipper::crossing(const LevelSet& levelSet, Id minus, Id plus) {
    const auto [place, isNew] = crossings_.try_emplace({minus, plus}, countOf(points_));
    if (isNew) {
        const double t = findRoot(levelSet, points_[minus], points_[plus], samples_[minus], samples_[plus]).t;
        points_.emplace_back(Point(points_[minus] + t * (points_[plus] - points_[minus])));
        samples_.emplace_back();
    }
    return place->second;
}

/// Splits one crossed edge after another, until each part lies on one side.
void Clipper::split(const LevelSet& levelSet, const Corners& corners) {
    const auto end = corners.begin() + dimension_ + 1;
    const auto minus = std::find_if(corners.begin(), end, [&](Id k) { return samples_[k].sign < 0; });
    const auto plus = std::find_if(corners.begin(), end, [&](Id k) { return samples_[k].sign > 0; });
    if (minus != end && plus != end) {
        const Id root = crossing(levelSet, *minus, *plus);
        for (const auto replaced : {minus, plus}) {
            Corners half = corners;
            half[replaced - corners.begin()] = root;
            split(levelSet, half);
        }
        return;
    }
    std::vector<Id>& list = simplices_[minus != end ? Minus : Plus];
    list.insert(list.end(), corners.begin(), end);
    const auto onInterface = [&](Id k) { return samples_[k].sign == 0; };
    if (minus != end && std::count_if(corners.begin(), end, onInterface) == dimension_)
        for (auto corner = corners.begin(); corner != end; ++corner)
            if (corner != minus)
                facets_.push_back(points_[*corner]);
}

} // namespace ifelab
