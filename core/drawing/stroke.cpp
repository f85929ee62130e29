#include "core/drawing/stroke.h"

#include "core/base/plane.h"
#include "core/drawing/bezier.h"
#include "core/drawing/path.h"

#include <map>
#include <numbers>

namespace ifelab {
namespace {

/// The lengths of the chords between which the turn at a sample is measured. Like all lengths along the stroke, they
/// are counted in samples, which lie half a tolerance apart.
constexpr int shortArm = 5;
constexpr int longArm = 9;
constexpr double oneDegree = std::numbers::pi / 180;

/// Evenly spaced points. Their numbers wrap round a closed stroke, and stop at the ends of an open one.
struct Samples {
    std::vector<PlanePoint> points;
    bool closed;

    int count() const { return countOf(points); }
    int place(int k) const { return closed ? (k % count() + count()) % count() : std::clamp(k, 0, count() - 1); }
    const PlanePoint& operator[](int k) const { return points[place(k)]; }

    /// Averages out the tremor, without moving the pinned samples or the ends.
    void smooth(int passes, const std::vector<bool>& pinned) {
        for (int pass = 0; pass < passes; ++pass) {
            const Samples old = *this;
            for (int k = closed ? 0 : 1; k < (closed ? count() : count() - 1); ++k)
                if (!pinned[k])
                    points[k] = (old[k - 1] + 2 * old[k] + old[k + 1]) / 4;
        }
    }

    /// The angle between the chords that reach this far to each side.
    double turnAt(int k, int arm) const {
        const PlanePoint before = (*this)[k] - (*this)[k - arm];
        const PlanePoint after = (*this)[k + arm] - (*this)[k];
        return std::atan2(wedge(before, after), before.dot(after));
    }
};

/// The length along a polyline up to each of its points.
std::vector<double> lengthsAlong(const std::vector<Point>& line) {
    std::vector<double> lengths{0};
    for (std::size_t k = 1; k < line.size(); ++k)
        lengths.push_back(lengths.back() + (line[k] - line[k - 1]).norm());
    return lengths;
}

Samples samplesAlong(std::vector<Point> stroke, bool closed, double spacing) {
    if (closed)
        stroke.push_back(stroke.front());
    const std::vector<double> lengths = lengthsAlong(stroke);
    const int count = static_cast<int>(std::clamp(lengths.back() / spacing, 24.0, 1e5));
    Samples samples{{}, closed};
    std::size_t k = 1;
    for (int i = 0; i < count; ++i) {
        const double wanted = lengths.back() * i / (closed ? count : count - 1);
        while (k + 1 < stroke.size() && lengths[k] <= wanted)
            ++k;
        const double span = lengths[k] - lengths[k - 1];
        samples.points.emplace_back(
            (stroke[k - 1] + (span > 0 ? (wanted - lengths[k - 1]) / span : 0) * (stroke[k] - stroke[k - 1]))
                .head<2>());
    }
    return samples;
}

/// Finds the corners. When the chords are doubled, the turn of an arc doubles, while that of a corner hardly grows. A
/// tremor can look like a blunt corner, so a blunt one must pass the test with even longer chords.
std::vector<int> sharpTurnsOf(const Samples& samples) {
    const auto isSharp = [&](int k, int arm) {
        const double sense = std::copysign(1.0, samples.turnAt(k, arm));
        const auto turn = [&](int arms) { return sense * samples.turnAt(k, arms * arm); };
        const double excess = turn(1) - std::abs(turn(2) - turn(1));
        return turn(1) > 0.77 * turn(2) &&
               (excess > 52 * oneDegree || (arm == longArm && excess > 30 * oneDegree && turn(1) > 0.68 * turn(3)));
    };
    std::vector<double> turns(samples.count());
    for (int k = 0; k < samples.count(); ++k)
        turns[k] = std::abs(samples.turnAt(k, shortArm) + samples.turnAt(k, longArm));
    std::vector<int> corners;
    const int margin = samples.closed ? 0 : longArm; // a hand hooks as it starts and stops
    for (int k = margin; k < samples.count() - margin; ++k) {
        bool isPeak = true;
        for (int step = 1; step <= shortArm + 1; ++step)
            isPeak = isPeak && turns[k] > turns[samples.place(k - step)] && turns[k] >= turns[samples.place(k + step)];
        if (isPeak && (isSharp(k, shortArm) || isSharp(k, longArm)))
            corners.push_back(k);
    }
    return corners;
}

/// The line of least squares through some consecutive samples.
struct FittedLine {
    PlanePoint centre = PlanePoint::Zero();
    PlanePoint along = PlanePoint::Zero();
    double largestMiss = 0;

    FittedLine(const Samples& samples, int first, int last) {
        for (int k = first; k <= last; ++k) {
            centre += samples[k] / (last - first + 1);
            along += (2 * k - first - last) * (samples[k] - samples[first]);
        }
        along.normalize();
        for (int k = first; k <= last; ++k)
            largestMiss = std::max(largestMiss, missOf(samples[k]));
    }
    double missOf(const PlanePoint& point) const { return std::abs(wedge(along, point - centre)); }
};

/// Chooses which samples become handles, the points of the curve: first the corners and the ends of straight parts, and
/// then the middle of any span in which the spline strays from the stroke.
class StrokeFitter {
public:
    StrokeFitter(const std::vector<Point>& stroke, bool closed, double tolerance)
        : samples_(samplesAlong(stroke, closed, tolerance / 2)), tolerance_(tolerance),
          size_(Box::around(stroke).longestSide()) {}

    Curve fit() {
        std::vector<bool> pinned(samples_.count());
        samples_.smooth(2, pinned);
        for (const int k : sharpTurnsOf(samples_))
            handles_[k].sharp = true;
        if (!samples_.closed) {
            handles_[0];
            handles_[samples_.count() - 1];
        }
        findStraightSections();
        if (samples_.closed && handles_.size() == 2 && handles_.begin()->second.startsLine) // two lines enclose nothing
            handles_.rbegin()->second.startsLine = false;
        sharpenCorners();
        for (const auto& [k, handle] : handles_)
            pinned[k] = true;
        samples_.smooth(6, pinned);
        seedCurvedSections();
        while (splitStrayingSpans()) {
        }
        return curve();
    }

private:
    struct Handle {
        bool sharp = false;
        bool startsLine = false;
    };
    /// The samples from one handle to the next. The last may be past the end of a closed stroke.
    struct Section {
        int first;
        int last;

        int length() const { return last - first; }
    };

    std::vector<Section> sections() const {
        std::vector<Section> all;
        for (auto handle = handles_.begin(); handle != handles_.end(); ++handle)
            if (const auto next = std::next(handle); next != handles_.end() || samples_.closed)
                all.push_back(
                    {handle->first, next != handles_.end() ? next->first : handles_.begin()->first + samples_.count()});
        return all;
    }

    /// Fits a line to a section, leaving out its ends, where the corners are rounded.
    FittedLine lineThrough(const Section& section) const {
        const int trim = std::min(shortArm - 1, section.length() / 4);
        return {samples_, section.first + trim, section.last - trim};
    }

    void markStraight(const Section& section) {
        handles_[samples_.place(section.first)] = {true, true};
        handles_[samples_.place(section.last)].sharp = true;
    }

    void findStraightSections() {
        if (handles_.empty()) { // a loop is searched from its tightest bend, which is in no straight section
            int tightest = 0;
            for (int k = 0; k < samples_.count(); ++k)
                if (std::abs(samples_.turnAt(k, longArm)) > std::abs(samples_.turnAt(tightest, longArm)))
                    tightest = k;
            return findStraightParts({tightest, tightest + samples_.count()}, 0.6);
        }
        for (const Section& section : sections()) {
            const double chord = (samples_[section.last] - samples_[section.first]).norm();
            if (lineThrough(section).largestMiss < std::min(1.2 * tolerance_, 0.04 * chord))
                markStraight(section);
            else
                findStraightParts(section, 0.4);
        }
    }

    /// A section that passes smoothly into a curve must be long and very straight to count, since any curve has flat
    /// parts.
    void findStraightParts(const Section& whole, double shareOfSize) {
        const int least = static_cast<int>(std::max(50.0, 2 * shareOfSize * size_ / tolerance_));
        const int stride = least / 12;
        for (int first = whole.first; first + least <= whole.last; first += stride) {
            const auto isStraightTo = [&](int last) {
                return FittedLine(samples_, first, last).largestMiss < 0.3 * tolerance_;
            };
            if (!isStraightTo(first + least))
                continue;
            Section part{first, first + least};
            while (part.last + stride <= whole.last && isStraightTo(part.last + stride))
                part.last += stride;
            const FittedLine middle(samples_, part.first + part.length() / 5, part.last - part.length() / 5);
            while (part.length() > least / 2 && middle.missOf(samples_[part.first]) > 0.1 * tolerance_)
                ++part.first;
            while (part.length() > least / 2 && middle.missOf(samples_[part.last]) > 0.1 * tolerance_)
                --part.last;
            if (part.length() < 0.85 * least)
                continue;
            if (handles_.contains(whole.first) && part.first - whole.first < longArm + stride)
                part.first = whole.first;
            if (handles_.contains(samples_.place(whole.last)) && whole.last - part.last < longArm + stride)
                part.last = whole.last;
            markStraight(part);
            first = part.last;
        }
    }

    /// Moves each corner to where its two sides would meet. A hand, a lens and our own averaging all round corners off.
    void sharpenCorners() {
        const std::vector<Section> all = sections();
        std::vector<std::pair<int, PlanePoint>> moves;
        for (int k = samples_.closed ? 0 : 1; k < countOf(all); ++k) {
            const Section& before = all[(k + all.size() - 1) % all.size()];
            const Section& after = all[k];
            const int reach = longArm + shortArm;
            const FittedLine in = lineThrough(handles_[before.first].startsLine
                                                  ? before
                                                  : Section{std::max(before.first, before.last - reach), before.last});
            const FittedLine out = lineThrough(handles_[after.first].startsLine
                                                   ? after
                                                   : Section{after.first, std::min(after.last, after.first + reach)});
            const PlanePoint meeting =
                in.centre + wedge(out.centre - in.centre, out.along) / wedge(in.along, out.along) * in.along;
            if (std::abs(wedge(in.along, out.along)) > 0.25 &&
                (meeting - samples_[after.first]).norm() < 4 * tolerance_)
                moves.emplace_back(after.first, meeting);
        }
        for (const auto& [k, place] : moves)
            samples_.points[k] = place;
    }

    void seedCurvedSections() {
        constexpr int fewestRoundALoop = 6;
        const std::vector<Section> all = handles_.empty() ? std::vector<Section>{{0, samples_.count()}} : sections();
        const int parts = samples_.closed && all.size() == 1 ? fewestRoundALoop : 2;
        for (const Section& section : all)
            for (int k = 1; k < parts && !handles_[section.first].startsLine; ++k)
                handles_[samples_.place(section.first + k * section.length() / parts)];
    }

    bool splitStrayingSpans() {
        const Path path(curve());
        const std::vector<Section> all = sections();
        if (path.spans() != countOf(all)) // handles coincide where the stroke runs back over itself
            return false;
        const std::size_t before = handles_.size();
        for (int span = 0; span < countOf(all); ++span) {
            const Section& section = all[span];
            if (!handles_[section.first].startsLine && section.length() > 3 && strays(path, span, section))
                handles_[samples_.place((section.first + section.last) / 2)];
        }
        return handles_.size() > before;
    }

    bool strays(const Path& path, int span, const Section& section) const {
        constexpr int chords = 12;
        std::array<PlanePoint, chords + 1> line;
        for (int k = 0; k <= chords; ++k)
            line[k] = path.at(span + static_cast<double>(k) / chords).head<2>();
        for (int k = section.first; k < section.last; k += 1 + section.length() / 64) {
            double nearest = infinity;
            for (int chord = 0; chord < chords; ++chord)
                nearest = std::min(nearest, offsetFromSegment(samples_[k], line[chord], line[chord + 1]).norm());
            if (nearest > 0.8 * tolerance_)
                return true;
        }
        return false;
    }

    Curve curve() const {
        Curve result{{}, samples_.closed};
        for (const auto& [k, handle] : handles_) {
            if (handle.sharp)
                result.corners.push_back(countOf(result.points));
            result.points.push_back({samples_[k].x(), samples_[k].y()});
        }
        return result;
    }

    Samples samples_;
    double tolerance_;
    double size_;
    std::map<int, Handle> handles_; ///< by their samples
};

/// Closes a hand-drawn loop. It seldom ends in line with its start, and a step across would make two corners. So the
/// whole stroke is sheared until its ends are in line, which keeps straight parts straight. An arc then bridges the
/// remaining gap, unless the ends meet at a corner.
void closeLoop(std::vector<Point>& stroke, double size) {
    const auto isFarFrom = [&](const Point& end) {
        return [&end, size](const Point& point) { return (point - end).norm() > 0.1 * size; };
    };
    const auto ahead = std::find_if(stroke.begin(), stroke.end(), isFarFrom(stroke.front()));
    const auto behind = std::find_if(stroke.rbegin(), stroke.rend(), isFarFrom(stroke.back()));
    if (ahead == stroke.end() || behind == stroke.rend())
        return;
    const Point leaving = (*ahead - stroke.front()).normalized();
    const Point arriving = (stroke.back() - *behind).normalized();
    const Point gap = stroke.front() - stroke.back();
    const bool skipsABend = gap.dot((leaving + arriving).normalized()) > std::max(0.12 * size, 0.9 * gap.norm());
    const bool smooth = leaving.dot(arriving) > (skipsABend ? -0.3 : 0.2);
    const Point along = smooth ? (leaving + arriving).normalized() : arriving;

    const Point across = gap - std::max(gap.dot(along), 0.0) * along;
    const std::vector<double> lengths = lengthsAlong(stroke);
    for (std::size_t k = 0; k < stroke.size(); ++k)
        stroke[k] += (lengths[k] / lengths.back() - 0.5) * across;
    const PlanePoint from = stroke.back().head<2>();
    const PlanePoint to = stroke.front().head<2>();
    const double third = (to - from).norm() / 3;
    // The directions are those of chords, so they lag behind the bend.
    const auto eased = [&](const Point& direction) -> PlanePoint {
        return (2 * direction + along).head<2>().normalized();
    };
    const Bezier bridge({from, from + third * eased(arriving), to - third * eased(leaving), to});
    for (int k = 1; smooth && k < 8; ++k)
        stroke.emplace_back(bridge.at(k / 8.0).x(), bridge.at(k / 8.0).y(), 0);
}

} // namespace

Curve fitStroke(const std::vector<Point>& stroke, bool closed, double tolerance) {
    return StrokeFitter(stroke, closed, tolerance).fit();
}

Curve fitSketch(std::vector<Point> stroke, double pixel) {
    const double size = Box::around(stroke).longestSide();
    // A hand often runs past the start. The loop ends where its last part comes nearest to it.
    const auto tail = stroke.end() - std::max(countOf(stroke) / 4, 1);
    const auto nearest = std::ranges::min_element(tail, stroke.end(), {},
                                                  [&](const Point& point) { return (point - stroke[0]).norm(); });
    const bool closed = (*nearest - stroke[0]).norm() < 0.35 * size;
    if (closed) {
        stroke.erase(nearest + 1, stroke.end());
        closeLoop(stroke, size);
    }
    return fitStroke(stroke, closed, std::max(2.5 * pixel, 0.012 * size));
}

} // namespace ifelab
