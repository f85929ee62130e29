#include "core/drawing/bezier.h"

#include "core/base/plane.h"

namespace ifelab {
namespace {

/// The signed distance of one curve from another at a parameter t, positive on the right, and its derivative in t.
struct Separation {
    double t;
    double offset;
    double rate;
};

Separation separationAt(const Bezier& moving, const Bezier& fixed, double t) {
    const PlanePoint point = moving.at(t);
    const double foot = fixed.nearest(point);
    const PlanePoint normal = fixed.normal(foot);
    return {t, normal.dot(point - fixed.at(foot)), normal.dot(moving.velocity(t))};
}

/// Finds by bisection where the offset or its rate, as chosen by `member`, changes sign between two parameters.
Separation separationAtZero(const Bezier& moving, const Bezier& fixed, Separation low, Separation high,
                            double Separation::*member) {
    for (int step = 0; step < 54 && low.*member != 0; ++step) {
        const Separation middle = separationAt(moving, fixed, (low.t + high.t) / 2);
        (middle.*member == 0 || (middle.*member < 0) == (low.*member < 0) ? low : high) = middle;
    }
    return low;
}

/// Whether `piece` lies wholly on one side of the band round the chord of `strip` that contains that curve.
bool liesBeside(const Bezier& piece, const Bezier& strip, double tolerance) {
    const double first = wedge(strip.along(), piece.from() - strip.from());
    const double last = wedge(strip.along(), piece.to() - strip.from());
    const double width = strip.bulge() + piece.bulge() + tolerance;
    return std::min(first, last) > width || std::max(first, last) < -width;
}

} // namespace

Bezier::Bezier(const PlanePoint& from, const PlanePoint& to)
    : controls_{from, from + (to - from) / 3, to - (to - from) / 3, to}, along_((to - from).normalized()) {}

Bezier::Bezier(const std::array<PlanePoint, 4>& controls) : Bezier(controls[0], controls[3]) {
    const double bulge = std::max(offsetFromSegment(controls[1], from(), to()).norm(),
                                  offsetFromSegment(controls[2], from(), to()).norm());
    if (bulge > 4 * epsilon * (from().norm() + to().norm())) {
        controls_ = controls;
        bulge_ = 0.75 * bulge; // the most weight that the inner controls have
    }
}

PlaneBox Bezier::bounds() const {
    PlaneBox box;
    for (const PlanePoint& control : controls_)
        box.include(control);
    return box;
}

PlanePoint Bezier::at(double t) const {
    const double r = 1 - t;
    if (straight())
        return t < r ? PlanePoint(from() + t * (to() - from())) : PlanePoint(to() - r * (to() - from()));
    return r * r * (r * controls_[0] + 3 * t * controls_[1]) + t * t * (3 * r * controls_[2] + t * controls_[3]);
}

PlanePoint Bezier::velocity(double t) const {
    const double r = 1 - t;
    return 3 * (r * r * (controls_[1] - controls_[0]) + 2 * r * t * (controls_[2] - controls_[1]) +
                t * t * (controls_[3] - controls_[2]));
}

PlanePoint Bezier::acceleration(double t) const {
    const PlanePoint middle = controls_[2] - controls_[1];
    return 6 * ((1 - t) * (middle - (controls_[1] - controls_[0])) + t * (controls_[3] - controls_[2] - middle));
}

PlanePoint Bezier::normal(double t) const {
    const PlanePoint forwards = tangent(t);
    return {forwards.y(), -forwards.x()};
}

double Bezier::curvature(double t) const {
    if (straight())
        return 0;
    const PlanePoint forwards = velocity(t);
    return wedge(forwards, acceleration(t)) / (forwards.squaredNorm() * forwards.norm() + 1e-300);
}

std::array<PlanePoint, 3> Bezier::velocitiesOver(double first, double last) const {
    if (straight())
        return {chord() * along_, chord() * along_, chord() * along_};
    return {velocity(first), velocity(first) + (last - first) / 2 * acceleration(first), velocity(last)};
}

Bezier Bezier::part(double first, double last) const {
    if (straight()) {
        Bezier line(at(first), at(last));
        line.along_ = along_;
        return line;
    }
    const double third = (last - first) / 3;
    return Bezier({at(first), at(first) + third * velocity(first), at(last) - third * velocity(last), at(last)});
}

Bezier Bezier::reversed() const {
    Bezier other = *this;
    std::ranges::reverse(other.controls_);
    other.along_ = -along_;
    return other;
}

void Bezier::addFlatParts(std::vector<Bezier>& parts, int depth) const {
    const auto isSteady = [&](const PlanePoint& velocity) {
        return velocity.dot(along_) > std::max(0.966 * velocity.norm(), chord() / 2);
    };
    if (depth == 12 || std::ranges::all_of(velocitiesOver(0, 1), isSteady))
        return parts.push_back(*this);
    part(0, 0.5).addFlatParts(parts, depth + 1);
    part(0.5, 1).addFlatParts(parts, depth + 1);
}

double Bezier::nearest(const PlanePoint& point) const {
    if (straight()) {
        const double before = (point - from()).dot(along_);
        const double after = (to() - point).dot(along_);
        return before <= 0 ? 0 : after <= 0 ? 1 : before / (before + after);
    }
    // Half the derivative of the squared distance.
    const double atStart = (from() - point).dot(controls_[1] - controls_[0]);
    const double atEnd = (to() - point).dot(controls_[3] - controls_[2]);
    if (atStart >= 0 || atEnd <= 0)
        return (from() - point).squaredNorm() <= (to() - point).squaredNorm() ? 0 : 1;
    double low = 0;
    double high = 1;
    double t = atStart / (atStart - atEnd);
    for (int step = 0; step < 50; ++step) {
        const PlanePoint offset = at(t) - point;
        const PlanePoint forwards = velocity(t);
        const double slope = offset.dot(forwards);
        (slope < 0 ? low : high) = t;
        const double newton = t - slope / (forwards.squaredNorm() + offset.dot(acceleration(t)));
        const bool inside = newton >= low && newton <= high;
        if (inside && std::abs(newton - t) < 1e-7)
            return newton;
        t = inside ? newton : (low + high) / 2;
    }
    return t;
}

bool Bezier::crossesRay(const PlanePoint& point, int depth) const {
    if (!straight() && depth < 30 && bounds().contains(point))
        return part(0, 0.5).crossesRay(point, depth + 1) != part(0.5, 1).crossesRay(point, depth + 1);
    return (from().y() > point.y()) != (to().y() > point.y()) &&
           (wedge(to() - from(), point - from()) > 0) == (to().y() > from().y());
}

BoxTree<PlaneBox> treeOf(const std::vector<Bezier>& pieces) {
    std::vector<PlaneBox> boxes(pieces.size());
    std::ranges::transform(pieces, boxes.begin(), &Bezier::bounds);
    return BoxTree(boxes);
}

std::vector<std::array<double, 2>> intersectionsOf(const Bezier& a, const Bezier& b, double tolerance) {
    std::vector<std::array<double, 2>> found;
    if (liesBeside(a, b, tolerance) || liesBeside(b, a, tolerance))
        return found;
    const auto consider = [&](double onA, double onB) {
        if ((a.at(onA) - b.at(onB)).norm() <= tolerance)
            found.push_back({onA, onB});
    };
    for (const double end : {0.0, 1.0}) {
        consider(end, b.nearest(a.at(end)));
        consider(a.nearest(b.at(end)), end);
    }
    // Between two samples the offset turns at most once, and on each side of that it is monotone.
    const int samples = a.straight() && b.straight() ? 1 : 6;
    Separation last = separationAt(a, b, 0);
    const auto advanceTo = [&](const Separation& next) {
        if ((last.offset < 0) != (next.offset < 0) &&
            std::max(std::abs(last.offset), std::abs(next.offset)) > tolerance) {
            const double t = separationAtZero(a, b, last, next, &Separation::offset).t;
            consider(t, b.nearest(a.at(t)));
        }
        last = next;
    };
    for (int k = 1; k <= samples; ++k) {
        const Separation next = separationAt(a, b, static_cast<double>(k) / samples);
        if (samples > 1 && last.rate * next.rate < 0 && std::abs(last.rate - next.rate) > tolerance)
            advanceTo(separationAtZero(a, b, last, next, &Separation::rate));
        advanceTo(next);
    }
    return found;
}

} // namespace ifelab
