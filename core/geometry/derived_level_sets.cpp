#include "core/geometry/derived_level_sets.h"

namespace ifelab {

Root rootAlong(const LevelSet& levelSet, const Point& point, const Point& direction, double start) {
    constexpr int mostSteps = 64;
    const double precision = levelSet.tolerance() / direction.norm();
    const bool isFlat = levelSet.isFlat();
    Root root{start, {}};
    std::array<double, 2> bracket{-infinity, infinity};
    for (int step = 0; step < (std::isfinite(bracket[1] - bracket[0]) ? mostSteps : mostSteps / 4); ++step) {
        root.sample = levelSet.at(point + root.t * direction);
        const double move = root.sample.value / root.sample.gradient.dot(direction);
        if (!std::isfinite(move))
            break;
        bracket[move > 0 ? 1 : 0] = root.t;
        root.t -= std::clamp(move, -1.0, 1.0);
        if (std::abs(move) <= std::max(precision, 1e-7 * std::abs(root.t - start)) || (isFlat && std::abs(move) <= 1))
            break;
        // Newton's method swings to and fro on a function that levels off, as the slope of a distance does.
        if (const double width = bracket[1] - bracket[0]; std::isfinite(width) && std::abs(move) > width / 2)
            root.t = bracket[0] + width / 2;
    }
    return root;
}

Enclosure SampledLevelSet::over(const Box& box) const {
    constexpr double safety = 1.5;
    const Sample centre = at(box.centre());
    Point spread = Point::Zero();
    for (int axis = 0; axis < 3; ++axis)
        if (const double reach = box.extent()[axis] / 2; reach > 0)
            spread += safety * (at(box.centre() + reach * Point::Unit(axis)).gradient - centre.gradient).cwiseAbs();
    const double drift = (centre.gradient.cwiseAbs() + spread).dot(box.extent()) / 2;
    Enclosure bounds{{centre.value - drift, centre.value + drift}, {}};
    for (int axis = 0; axis < 3; ++axis)
        bounds.gradient[axis] = {centre.gradient[axis] - spread[axis], centre.gradient[axis] + spread[axis]};
    return bounds;
}

/// The gradient follows from the implicit function theorem.
Sample Shadow::at(const Point& point) const {
    const Root root = rootAlong(sheet_, point, direction_);
    const Sample there = other_.at(point + root.t * direction_);
    const double ratio = there.gradient.dot(direction_) / root.sample.gradient.dot(direction_);
    return {there.value, there.gradient - (std::isfinite(ratio) ? ratio : 0) * root.sample.gradient, there.sign};
}

bool Shadow::changesSignOn(const Simplex& simplex) const {
    std::vector<Point> points;
    if (std::vector<Id> ignored; simplex.dimension == 2)
        simplex.subdivide(3, points, ignored);
    for (int k = 0; k <= 6 && simplex.dimension == 1; ++k)
        points.emplace_back(simplex.corners[0] + k / 6.0 * simplex.edge(0, 1));
    int seen = 0;
    return std::ranges::any_of(points, [&](const Point& point) {
        const int sign = at(point).sign;
        seen = seen == 0 ? sign : seen;
        return sign * seen < 0;
    });
}

/// The gradients at two corners must point against each other along the line between those corners.
std::shared_ptr<const Ridge> Ridge::in(const std::shared_ptr<const LevelSet>& levelSet, Points corners) {
    if (levelSet->isFlat() || levelSet->isPiecewise())
        return nullptr;
    const Point first = levelSet->at(corners[0]).gradient;
    Point turn = Point::Zero();
    for (const Point& corner : corners.subspan(1))
        if (const Point gradient = levelSet->at(corner).gradient;
            gradient.dot(first) <= 0 && (gradient - first).squaredNorm() > turn.squaredNorm())
            turn = gradient - first;
    if (turn.isZero(0) || !turn.allFinite())
        return nullptr;
    const auto ridge =
        std::make_shared<const Ridge>(levelSet, Box::around(corners).longestSide() * turn.stableNormalized());
    const int sign = ridge->outerSignAt(corners[0]);
    const auto bendsAlike = [&](const Point& corner) { return ridge->outerSignAt(corner) == sign; };
    return std::ranges::all_of(corners, bendsAlike) && !ridge->isOfBlob(corners, sign * turn.norm()) ? ridge : nullptr;
}

/// The level set of a blob, such as a small ball, bends along the ridge too, the same way as across it and not much
/// less.
bool Ridge::isOfBlob(Points corners, double turn) const {
    std::vector<std::pair<Point, Point>> tops; // on the ridge, with the level set's gradient
    for (const Point& corner : corners) {
        const Point top = corner + rootAlong(*this, corner, across_).t * across_;
        const Point gradient = levelSet_->at(top).gradient;
        for (const auto& [other, itsGradient] : tops)
            if ((gradient - itsGradient).dot(top - other) / turn > 0.1 * (top - other).norm())
                return true;
        tops.emplace_back(top, gradient);
    }
    return false;
}

Sample Ridge::at(const Point& point) const {
    constexpr double step = 1e-5;
    const Point ahead = levelSet_->at(point + step * across_).gradient;
    const Point behind = levelSet_->at(point - step * across_).gradient;
    return sample(levelSet_->at(point).gradient.dot(across_), (ahead - behind) / (2 * step));
}

double Ridge::depthAt(const Point& point) const {
    const Root top = rootAlong(*this, point, across_);
    return levelSet_->at(point + top.t * across_).value * (top.sample.gradient.dot(across_) < 0 ? -1 : 1);
}

double Ridge::valueOnSheetsNear(const Point& point) const {
    return std::sqrt(std::abs(2 * depthAt(point) * at(point).gradient.dot(across_)));
}

/// Newton's method starts from the zero of the parabola that touches the level set on the ridge.
Root Ridge::sheetAlong(const Point& point, const Point& direction, int sign) const {
    const Root top = rootAlong(*this, point, direction);
    const double slope = top.sample.gradient.dot(direction);
    const double bend = slope * slope / top.sample.gradient.dot(across_);
    const double reach = std::sqrt(std::abs(2 * levelSet_->at(point + top.t * direction).value / bend));
    return rootAlong(*levelSet_, point, direction, top.t + std::copysign(reach, sign * slope));
}

} // namespace ifelab
