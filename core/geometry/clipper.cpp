#include "core/geometry/clipper.h"

namespace ifelab {

void Clipper::addSamples(const Point& point) {
    for (const Branch& branch : *branches_)
        samples_.push_back(branch.levelSet->at(point));
}

void Clipper::add(const Branches& branches, const Simplex& simplex, int divisions, int searches) {
    branches_ = &branches;
    const Id first = countOf(points_);
    std::vector<Id> parts;
    simplex.subdivide(divisions, points_, parts);
    for (Id k = first; k < countOf(points_); ++k)
        addSamples(points_[k]);
    for (std::size_t k = 0; k < parts.size(); k += dimension_ + 1) {
        Corners corners{};
        Simplex small{dimension_};
        for (int j = 0; j <= dimension_; ++j) {
            corners[j] = parts[k + j];
            small.corners[j] = points_[corners[j]];
        }
        bool mayHide = false;
        for (std::size_t branch = 0; branch < branches.size() && searches > 0; ++branch)
            mayHide =
                mayHide || (isWorthSearching(corners, branch) && provenSign(*branches[branch].levelSet, small) == 0);
        if (mayHide)
            add(branches, small, 2, searches - 1);
        else
            split(corners, 0, {});
    }
}

/// Round a hidden bubble or across a strip, the gradient turns sharply.
bool Clipper::isWorthSearching(const Corners& corners, std::size_t branch) const {
    const std::span<const Id> others = std::span(corners).subspan(1, dimension_);
    const Sample& first = sampleOf(corners[0], branch);
    const Point normal = first.gradient.stableNormalized();
    const double leastCosine = search_ == Search::WhereItBends ? 0.96 : 0.5;
    const auto turns = [&](Id k) { return sampleOf(k, branch).gradient.stableNormalized().dot(normal) < leastCosine; };
    const auto agrees = [&](Id k) { return sampleOf(k, branch).sign == first.sign; };
    return std::ranges::any_of(others, turns) &&
           (search_ == Search::WhereItBends || std::ranges::all_of(others, agrees));
}

/// A point on the chord of another sheet counts as lying on that sheet, and on the same side of a third as both ends.
Id Clipper::crossing(Id minus, Id plus, std::size_t branch) {
    const auto [place, isNew] = crossings_.try_emplace({minus, plus}, countOf(points_));
    if (!isNew)
        return place->second;
    const double t = findRoot(*(*branches_)[branch].levelSet, points_[minus], points_[plus], sampleOf(minus, branch),
                              sampleOf(plus, branch))
                         .t;
    const Point& point = points_.emplace_back(Point(points_[minus] + t * (points_[plus] - points_[minus])));
    for (std::size_t k = 0; k < branches_->size(); ++k) {
        const int sign = sampleOf(minus, k).sign;
        const bool isShared = sign == sampleOf(plus, k).sign;
        samples_.push_back(k == branch ? Sample() : (*branches_)[k].levelSet->at(point));
        samples_.back().sign = isShared ? sign : samples_.back().sign;
    }
    return place->second;
}

/// Splits one crossed edge after another, until each part has one sign of each branch from the `next` on. The last
/// branch goes first, so that a ridge has parted two sheets before they are looked for.
void Clipper::split(const Corners& corners, std::size_t next, Signs signs) {
    if (next == branches_->size())
        return keep(corners, signs);
    const std::size_t branch = branches_->size() - 1 - next;
    const auto end = corners.begin() + dimension_ + 1;
    const auto minus = std::find_if(corners.begin(), end, [&](Id k) { return sampleOf(k, branch).sign < 0; });
    const auto plus = std::find_if(corners.begin(), end, [&](Id k) { return sampleOf(k, branch).sign > 0; });
    if (minus == end || plus == end) {
        signs.set(branch, minus != end ? -1 : 1);
        return split(corners, next + 1, signs);
    }
    const Id root = crossing(*minus, *plus, branch);
    for (const auto replaced : {minus, plus}) {
        Corners half = corners;
        half[replaced - corners.begin()] = root;
        split(half, next, signs);
    }
}

/// A facet is taken from the simplex on the negative side of its first branch.
void Clipper::keep(const Corners& corners, Signs signs) {
    const std::span<const Id> own = std::span(corners).first(dimension_ + 1);
    const auto pieceWith = [&](Signs all, const Point& point, const Point& towards) {
        for (std::size_t k = 0; k < branches_->size(); ++k)
            if (!(*branches_)[k].mattersAt(point, towards))
                all.set(k, 1);
        return cut_.pieceWith(all);
    };
    Point sum = Point::Zero();
    for (const Id corner : own)
        sum += points_[corner];
    const int piece = pieceWith(signs, sum / countOf(own), Point::Zero());
    simplices_[piece].insert(simplices_[piece].end(), own.begin(), own.end());
    for (const Id apex : own) {
        Signs beyond = signs;
        std::optional<std::size_t> sheet;
        for (std::size_t k = 0; k < branches_->size(); ++k) {
            if (std::ranges::all_of(own,
                                    [&](Id corner) { return (sampleOf(corner, k).sign == 0) == (corner != apex); })) {
                beyond.set(k, signs.isNegative(k) ? 1 : -1);
                sheet = sheet.value_or(k);
            }
        }
        if (!sheet || !signs.isNegative(*sheet))
            continue;
        const Point middle = (sum - points_[apex]) / dimension_;
        if (const int other = pieceWith(beyond, middle, middle - points_[apex]); other != piece) {
            Border& border = borders_[{std::min(piece, other), std::max(piece, other)}];
            border.sheets.push_back((*branches_)[*sheet].levelSet.get());
            for (const Id corner : own)
                if (corner != apex)
                    border.corners.push_back(points_[corner]);
        }
    }
}

std::vector<Point> Clipper::facets() const {
    std::vector<Point> all;
    for (const auto& [pieces, border] : borders_)
        all.insert(all.end(), border.corners.begin(), border.corners.end());
    return all;
}

} // namespace ifelab
