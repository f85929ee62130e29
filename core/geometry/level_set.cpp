#include "core/geometry/level_set.h"

#include "core/base/error.h"

#include <deque>

namespace ifelab {
namespace {

/// A few dozen times the rounding error of the box's coordinates.
double toleranceIn(const Box& box) {
    return 64 * epsilon * std::max({box.min.cwiseAbs().maxCoeff(), box.max.cwiseAbs().maxCoeff(), box.longestSide()});
}

constexpr std::array<std::pair<int, int>, 6> hessianEntries{{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

/// The value is among the outputs because only its bounds reveal creases.
Program hessianAndValueOf(Expression phi) {
    std::vector<Expression> outputs;
    outputs.reserve(hessianEntries.size() + 1);
    for (const auto& [i, j] : hessianEntries)
        outputs.push_back(phi.derivative(i).derivative(j));
    outputs.push_back(phi);
    return Program(outputs);
}

} // namespace

std::optional<Eigen::Matrix3d> constantHessianOf(Expression formula) {
    const std::vector<int> nodes = formula.graph->ancestors({formula});
    if (std::ranges::any_of(nodes, [&](int node) {
            const Op op = formula.graph->nodes()[node].op;
            return op == Op::Drawn || op > Op::Square;
        }))
        return std::nullopt;
    Eigen::Matrix3d hessian;
    for (const auto& [i, j] : hessianEntries) {
        const std::optional<double> entry = formula.derivative(i).derivative(j).constant();
        if (!entry)
            return std::nullopt;
        hessian(i, j) = hessian(j, i) = *entry;
    }
    return hessian;
}

Interval Enclosure::slope(const Point& direction) const {
    Interval sum;
    for (int axis = 0; axis < 3; ++axis) {
        const double step = direction[axis];
        if (step == 0)
            continue;
        sum.low += step * (step > 0 ? gradient[axis].low : gradient[axis].high);
        sum.high += step * (step > 0 ? gradient[axis].high : gradient[axis].low);
    }
    return sum.low <= sum.high ? sum : Interval{-infinity, infinity};
}

Matrix LevelSet::jetsAt(Points points) const {
    Matrix jets(points.size(), 4);
    for (Id i = 0; i < countOf(points); ++i) {
        const Sample found = at(points[i]);
        jets(i, 0) = found.value;
        jets.row(i).tail<3>() = found.gradient;
    }
    return jets;
}

int LevelSet::signAtAll(Points points) const {
    const int sign = at(points.front()).sign;
    const auto agrees = [&](const Point& point) { return at(point).sign == sign; };
    return std::ranges::all_of(points.subspan(1), agrees) ? sign : 0;
}

CornerSamples LevelSet::atCorners(const Simplex& simplex) const {
    CornerSamples samples;
    std::ranges::transform(simplex.points(), samples.begin(), [&](const Point& corner) { return at(corner); });
    return samples;
}

std::vector<Side> LevelSet::sidesAt(Points points) const {
    const Matrix jets = jetsAt(points);
    std::vector<Side> sides(points.size());
    for (Id i = 0; i < countOf(points); ++i)
        sides[i] =
            std::isfinite(jets(i, 0)) ? sideOfSign(sample(jets(i, 0), jets.row(i).tail<3>()).sign) : sideAt(points[i]);
    return sides;
}

FormulaLevelSet::FormulaLevelSet(Expression phi, const Box& box, int dimension, std::string key)
    : LevelSet(toleranceIn(box)), value_({phi}),
      withGradient_({phi, phi.derivative(0), phi.derivative(1), phi.derivative(2)}), dimension_(dimension),
      isPiecewise_(value_.isPiecewise()),
      isFlat_(!isPiecewise_ && constantHessianOf(phi) == Eigen::Matrix3d::Zero().eval()), key_(std::move(key)) {
    searchForUndefined(box);
    if (dimension == 3 && phi.graph->functions().empty())
        withHessian_ = hessianAndValueOf(phi);
}

/// Bisects the boxes in which an argument may leave its function's domain, and tries their corners and centres.
void FormulaLevelSet::searchForUndefined(const Box& box) const {
    constexpr int boxesTried = 2000;
    std::deque<Box> open{box};
    for (int tried = 0; tried < boxesTried && !open.empty(); ++tried, open.pop_front()) {
        const Box part = open.front();
        Interval range;
        value_.enclose(part, std::span(&range, 1));
        if (!range.maybeUndefined)
            continue;
        at(part.centre());
        at(part.min);
        at(part.max);
        for (const Box& half : part.halves())
            open.push_back(half);
    }
}

Sample FormulaLevelSet::at(const Point& point) const {
    std::array<double, 4> jet{};
    withGradient_.evaluate(point, jet);
    return std::isfinite(jet[0]) ? sample(jet[0], {jet[1], jet[2], jet[3]}) : fromNeighbours(point);
}

/// The formula may be undefined at an isolated point, as atan(y/x) and log(r) are at the origin. That does no harm if
/// the singularity is removable, or if the points round it all have one sign.
Sample FormulaLevelSet::fromNeighbours(const Point& point) const {
    std::vector<Point> around;
    for (Point step : {Point(0.8, 0.5, 0.3), Point(-0.4, 0.9, -0.2), Point(0.3, 0.2, -0.9)}) {
        step.tail(3 - dimension_).setZero();
        around.insert(around.end(), {point + 1e6 * tolerance() * step, point - 1e6 * tolerance() * step});
    }
    const Matrix jets = withGradient_(around);
    const Eigen::RowVector4d mean = jets.colwise().mean();
    const bool removable = (jets.rowwise() - mean).rightCols(3).norm() < 1e-3 * mean.tail<3>().norm();
    if (jets.col(0).allFinite() && removable)
        return sample(mean[0], mean.tail<3>());
    if (jets.col(0).allFinite() && jets.col(0).minCoeff() * jets.col(0).maxCoeff() > 0)
        return sample(mean[0], Point::Zero());
    throw badInput(key_, "the formula is undefined at " + placeText(point, dimension_) +
                             ". A level set needs a value all over the box: look for a root or logarithm of a "
                             "negative number, or a division by zero.")
        .at({point, dimension_});
}

std::vector<Point> FormulaLevelSet::anchorsIn(Side side, Points points, double depth, int steps) const {
    const double inwards = side == Minus ? -1 : 1;
    const Matrix jets = withGradient_(points);
    const Vector margins =
        inwards * jets.col(0) - depth * (jets.col(1).cwiseAbs() + jets.col(2).cwiseAbs() + jets.col(3).cwiseAbs());
    std::vector<Point> moved;
    std::vector<Id> places;
    for (Id k = 0; k < countOf(points); ++k) {
        if (margins[k] > 0) // a cheap bound shows that most points are deep enough
            continue;
        const Point gradient = jets.row(k).tail<3>();
        const double steepness = std::isnormal(gradient.squaredNorm()) ? gradient.norm() : gradient.stableNorm();
        if (const double reached = inwards * jets(k, 0) / steepness; std::isfinite(reached) && reached < depth)
            moved.emplace_back(points[places.emplace_back(k)] +
                               inwards * (2 * depth - reached) * (gradient / steepness));
    }
    if (moved.empty())
        return {};
    const std::vector<Point> further = steps > 1 ? anchorsIn(side, moved, depth, steps - 1) : moved;
    std::vector<Point> anchors(points.begin(), points.end());
    for (Id k = 0; k < countOf(places); ++k)
        anchors[places[k]] = further.empty() ? moved[k] : further[k];
    return anchors;
}

Enclosure FormulaLevelSet::over(const Box& box) const {
    std::array<Interval, 4> jet;
    withGradient_.enclose(box, jet);
    return {jet[0], {jet[1], jet[2], jet[3]}};
}

std::optional<HessianBounds> FormulaLevelSet::hessianOver(const Box& box) const {
    if (!withHessian_)
        return std::nullopt;
    const Point rim = Point::Constant(16 * tolerance()); // on a crease, a sample may have the other branch's gradient
    std::array<Interval, hessianEntries.size() + 1> ranges;
    const bool meetsBranchCut = withHessian_->enclose({box.min - rim, box.max + rim}, ranges);
    if (meetsBranchCut || std::ranges::any_of(ranges, [](const Interval& range) {
            return range.rough || range.maybeUndefined || !std::isfinite(range.radius());
        }))
        return std::nullopt;
    HessianBounds bounds;
    for (auto range = ranges.begin(); const auto& [i, j] : hessianEntries) {
        bounds.middle(i, j) = bounds.middle(j, i) = range->middle();
        bounds.radius(i, j) = bounds.radius(j, i) = range++->radius();
    }
    return bounds;
}

void FormulaLevelSet::refuseZeroIn(const Simplex& simplex) const {
    const Sample centre = at(simplex.centroid());
    if (centre.value == 0 && centre.gradient.isZero(0) && at(simplex.at(Point::Constant(0.1))).value == 0)
        throw badInput(key_, "the formula is zero all round " + placeText(simplex.centroid(), dimension_) +
                                 ". A level set is negative on one side and positive on the other, "
                                 "as x^2 + y^2 - 0.25 is.");
}

void FormulaLevelSet::refuseJump(const Point& point) const {
    throw badInput(key_, "the formula jumps across zero at " + placeText(point, dimension_) +
                             ". A level set must pass through zero continuously, as x^2 + y^2 - 0.25 does.");
}

} // namespace ifelab
