#include "core/drawing/drawn_region.h"

#include "core/base/error.h"
#include "core/base/limits.h"

#include <numbers>

namespace ifelab {
namespace {

/// How far the straight pieces that continue an open curve reach, in lengths of the box. Short pieces come first, so
/// that places near the box keep their digits.
constexpr std::array<double, 3> continuations{4, 64, 1024};

/// Closes a chain counter-clockwise along a polygon round `centre`, at the distance of the chain's last point.
void closeRound(const PlanePoint& centre, std::vector<Bezier>& pieces) {
    constexpr int steps = 12;
    const PlanePoint from = pieces.back().to() - centre;
    const PlanePoint to = pieces.front().from() - centre;
    const double start = std::atan2(from.y(), from.x());
    const double turn = std::fmod(std::atan2(to.y(), to.x()) - start + 4 * std::numbers::pi, 2 * std::numbers::pi);
    for (int k = 1; k < steps; ++k) {
        const PlanePoint direction(std::cos(start + turn * k / steps), std::sin(start + turn * k / steps));
        pieces.push_back(Bezier(pieces.back().to(), centre + from.norm() * direction));
    }
    pieces.push_back(Bezier(pieces.back().to(), pieces.front().from()));
}

/// The intersections of consecutive pieces, apart from their joint. Flat pieces that join smoothly have no others.
std::vector<std::array<double, 2>> intersectionsBesideJoint(const Bezier& earlier, const Bezier& later,
                                                            double tolerance) {
    if (earlier.tangent(1).dot(later.tangent(0)) > 0)
        return {};
    std::vector<std::array<double, 2>> found = intersectionsOf(earlier, later, tolerance);
    std::erase_if(found, [&](const std::array<double, 2>& at) {
        return (earlier.at(at[0]) - earlier.to()).norm() < 1e5 * tolerance;
    });
    return found;
}

} // namespace

DrawnRegion::DrawnRegion(const std::vector<Path>& paths, const Box& rectangle)
    : view_{rectangle.min.head<2>(), rectangle.max.head<2>()}, size_(rectangle.longestSide()),
      tolerance_(std::max(1e-12 * size_, 16 * epsilon * rectangle.centre().norm())) {
    for (const Path& path : paths) {
        if (!path.closed())
            openLoops_.push_back(countOf(loops_));
        loops_.push_back(loopOf(path));
    }
    std::vector<Intersections> intersections = findIntersections();
    std::vector<std::vector<Stretch>> stretches;
    for (std::size_t k = 0; k < loops_.size(); ++k)
        stretches.push_back(stretchesOf(loops_[k], std::move(intersections[k])));
    orientOpenLoops(stretches);
    findHoles(stretches);
    for (const std::vector<Stretch>& ofLoop : stretches)
        for (const Stretch& stretch : ofLoop)
            keepIfBoundary(stretch);
}

DrawnRegion::Loop DrawnRegion::loopOf(const Path& path) const {
    Loop loop;
    loop.open = !path.closed();
    std::vector<Bezier>& pieces = loop.pieces;
    for (int span = 0; span < path.spans(); ++span) {
        const std::array<Point, 4> controls = path.controlsOf(span);
        Bezier({controls[0].head<2>(), controls[1].head<2>(), controls[2].head<2>(), controls[3].head<2>()})
            .addFlatParts(pieces);
    }
    if (loop.open) {
        const Bezier first = pieces.front();
        const Bezier last = pieces.back();
        for (const double length : continuations) {
            pieces.insert(pieces.begin(),
                          Bezier(first.from() - length * size_ * first.tangent(0), pieces.front().from()));
            pieces.push_back(Bezier(pieces.back().to(), last.to() + length * size_ * last.tangent(1)));
        }
    }
    loop.drawn = countOf(pieces);
    if (loop.open)
        closeRound(view_.centre(), pieces);
    loop.tree = treeOf(pieces);
    return loop;
}

bool DrawnRegion::Loop::holds(const PlanePoint& point) const {
    bool inside = inverted;
    if (tree.bounds().contains(point))
        tree.forMeeting({point, {infinity, point.y()}},
                        [&](Id piece) { inside = inside != pieces[piece].crossesRay(point); });
    return inside;
}

void DrawnRegion::flag(const PlanePoint& point, const char* reason) {
    constexpr std::size_t mostReported = 50;
    if (faults_.size() < mostReported)
        faults_.push_back({{point.x(), point.y(), 0}, reason});
}

void DrawnRegion::noteIntersection(Id first, Id second, const PlanePoint& point) {
    loops_[first].isMet = loops_[second].isMet = true;
    if (!view_.contains(point))
        return;
    if (first == second)
        flag(point, "the drawing crosses itself");
    else if (loops_[first].open && loops_[second].open)
        openLoopsMeet_ = true;
}

std::vector<DrawnRegion::Intersections> DrawnRegion::findIntersections() {
    std::vector<Intersections> intersections;
    std::vector<std::pair<Id, Id>> owners;
    std::vector<PlaneBox> boxes;
    for (Id loop = 0; loop < countOf(loops_); ++loop) {
        intersections.emplace_back(loops_[loop].drawn);
        for (Id piece = 0; piece < loops_[loop].drawn; ++piece) {
            owners.emplace_back(loop, piece);
            boxes.push_back(loops_[loop].pieces[piece].bounds().grown(tolerance_));
        }
    }
    const BoxTree tree(boxes);
    std::size_t count = 0;
    const auto compare = [&](std::pair<Id, Id> a, std::pair<Id, Id> b) {
        const auto precedes = [&](const auto& one, const auto& other) {
            return one.first == other.first && (one.second + 1) % countOf(loops_[one.first].pieces) == other.second;
        };
        if (precedes(b, a))
            std::swap(a, b);
        const Bezier& first = loops_[a.first].pieces[a.second];
        const Bezier& second = loops_[b.first].pieces[b.second];
        for (const auto& [onFirst, onSecond] :
             (precedes(a, b) ? intersectionsBesideJoint : intersectionsOf)(first, second, tolerance_)) {
            intersections[a.first][a.second].push_back(onFirst);
            intersections[b.first][b.second].push_back(onSecond);
            noteIntersection(a.first, b.first, first.at(onFirst));
            if (++count > limits::drawnCrossings)
                throw badInput("interface.curves", "the curves cross or touch more than " +
                                                       std::to_string(limits::drawnCrossings) +
                                                       " times, which is the limit. Draw fewer, or simpler ones.");
        }
    };
    for (Id k = 0; k < countOf(boxes); ++k)
        tree.forMeeting(boxes[k], [&](Id other) {
            if (other > k)
                compare(owners[k], owners[other]);
        });
    return intersections;
}

std::vector<DrawnRegion::Stretch> DrawnRegion::stretchesOf(const Loop& loop, Intersections intersections) const {
    std::vector<Stretch> stretches(1);
    for (Id k = 0; k < loop.drawn; ++k) {
        const Bezier& piece = loop.pieces[k];
        const double least = resolution() / piece.chord();
        double start = 0;
        std::ranges::sort(intersections[k]);
        for (const double t : intersections[k]) {
            if (const double end = t > 1 - least ? 1 : t; end - start > least)
                stretches.back().pieces.push_back(piece.part(std::exchange(start, end), end));
            stretches.emplace_back();
        }
        if (start < 1)
            stretches.back().pieces.push_back(start == 0 ? piece : piece.part(start, 1));
    }
    std::erase_if(stretches, [](const Stretch& stretch) { return stretch.pieces.empty(); });
    for (Stretch& stretch : stretches)
        placeProbes(stretch);
    return stretches;
}

/// The probes go beside a piece that is long and near the box. They avoid its middle, where a symmetric drawing would
/// have a tangency.
void DrawnRegion::placeProbes(Stretch& stretch) const {
    constexpr double t = 0.43;
    const auto merit = [&](const Bezier& piece) {
        return std::min(piece.chord(), size_) / (size_ + (piece.at(t) - view_.centre()).norm());
    };
    const Bezier& piece = *std::ranges::max_element(stretch.pieces, {}, merit);
    stretch.middle = piece.at(t);
    stretch.left = stretch.middle - resolution() * piece.normal(t);
    stretch.right = stretch.middle + resolution() * piece.normal(t);
}

void DrawnRegion::orientOpenLoops(const std::vector<std::vector<Stretch>>& stretches) {
    for (const Id k : openLoops_) {
        const Stretch& nearest = *std::ranges::min_element(
            stretches[k], {}, [&](const Stretch& stretch) { return (stretch.middle - view_.centre()).norm(); });
        loops_[k].inverted = !loops_[k].holds(nearest.left);
    }
    for (const Id k : openLoops_) {
        const Bezier& first = loops_[k].pieces[continuations.size()];
        if (openLoopsMeet_ || backgroundHolds(first.at(0.01) - resolution() * first.normal(0.01)))
            continue;
        if (k == openLoops_.front())
            backgroundInverted_ = true;
        else
            flag(first.from(),
                 "two open curves disagree about the side between them, so this one has minus on its right");
    }
}

bool DrawnRegion::backgroundHolds(const PlanePoint& point) const {
    const auto count = std::ranges::count_if(openLoops_, [&](Id k) { return loops_[k].holds(point); });
    return openLoopsMeet_ ? count > 0 : (count % 2 == 1) != backgroundInverted_;
}

/// A closed loop is a hole in each of the innermost shapes that wholly enclose it.
void DrawnRegion::findHoles(const std::vector<std::vector<Stretch>>& stretches) {
    const Id count = countOf(loops_);
    const Id background = count;
    const auto liesIn = [&](Id inner, Id outer) {
        return std::ranges::all_of(stretches[inner], [&](const Stretch& stretch) {
            const auto held = [&](const PlanePoint& point) {
                return outer == background ? backgroundHolds(point) : loops_[outer].holds(point);
            };
            return held(stretch.left) || held(stretch.right);
        });
    };
    std::vector<std::vector<Id>> around(count + 1); // for each loop, those that enclose it
    for (Id inner = 0; inner < count; ++inner)
        for (Id outer = 0; outer <= background && !loops_[inner].open; ++outer)
            if (outer == background ? liesIn(inner, background)
                                    : outer != inner && !loops_[outer].open &&
                                          loops_[outer].tree.bounds().meets(loops_[inner].tree.bounds()) &&
                                          liesIn(inner, outer) && !liesIn(outer, inner))
                around[inner].push_back(outer);
    for (Id inner = 0; inner < count; ++inner) {
        std::vector<bool> indirect(around[inner].empty() ? 0 : count + 1);
        for (const Id between : around[inner])
            for (const Id outer : around[between])
                indirect[outer] = true;
        for (const Id outer : around[inner]) {
            if (indirect[outer])
                continue;
            (outer == background ? backgroundHoles_ : loops_[outer].holes).push_back(inner);
            loops_[inner].isHole = true;
        }
    }
}

bool DrawnRegion::fills(Id loop, const PlanePoint& point, std::vector<std::pair<Id, bool>>& states) const {
    if (!loops_[loop].holds(point))
        return false;
    if (loops_[loop].holes.empty())
        return true;
    if (const auto known = std::ranges::find(states, loop, &std::pair<Id, bool>::first); known != states.end())
        return known->second;
    const bool filled = std::ranges::none_of(loops_[loop].holes, [&](Id hole) { return fills(hole, point, states); });
    states.emplace_back(loop, filled);
    return filled;
}

bool DrawnRegion::contains(const PlanePoint& point) const {
    std::vector<std::pair<Id, bool>> states;
    for (Id k = 0; k < countOf(loops_); ++k)
        if (!loops_[k].open && !loops_[k].isHole && fills(k, point, states))
            return true;
    return backgroundHolds(point) &&
           std::ranges::none_of(backgroundHoles_, [&](Id hole) { return fills(hole, point, states); });
}

void DrawnRegion::keepIfBoundary(const Stretch& stretch) {
    const auto passesThrough = [&](const Bezier& kept) {
        return kept.bounds().grown(resolution()).contains(stretch.middle) &&
               (kept.at(kept.nearest(stretch.middle)) - stretch.middle).norm() < resolution();
    };
    const bool onLeft = contains(stretch.left);
    if (onLeft == contains(stretch.right) || std::ranges::any_of(boundary_, passesThrough)) {
        hasOverlaps_ = true;
        return;
    }
    for (const Bezier& piece : stretch.pieces)
        boundary_.push_back(onLeft ? piece : piece.reversed());
}

} // namespace ifelab
