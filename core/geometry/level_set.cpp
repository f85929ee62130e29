#include "core/geometry/level_set.h"

#include "core/base/error.h"
#include "core/geometry/roots.h"

#include <atomic>
#include <bit>
#include <deque>
#include <numeric>

namespace ifelab {
namespace {

std::atomic<std::uint64_t> levelSetsMade = 0;

/// A few dozen roundings of the box's coordinates.
double toleranceIn(const Box& box) {
    return 64 * epsilon * std::max({box.min.cwiseAbs().maxCoeff(), box.max.cwiseAbs().maxCoeff(), box.longestSide()});
}

/// Where a chord meets the edge from a to b: its distance from b over that from a.
///
/// That is the true crossing, unless the interface grazes the edge. Then an end can almost touch the interface and
/// still lie far from the crossing, so the cells round it disagree about its distance from their chords, and at high
/// contrast the linear immersed space locks. There the odds are kept within the factor `slack` of those of the ends'
/// true distances, which leaves the chord within O(h^2) of the interface. The normals must show the grazing too, so
/// that a level set that is far from a distance does not move a straight interface.
double chordOdds(const LevelSet& curved, const Point& a, const Point& b, const Sample& atA, const Sample& atB,
                 double slack) {
    const double t = findRoot(curved, a, b, atA, atB).t;
    const double odds = std::max(1 - t, epsilon) / std::max(t, epsilon);
    if (std::isinf(slack))
        return odds;
    const auto distance = [](const Sample& sample) { return std::abs(sample.value) / sample.gradient.stableNorm(); };
    const double excess = distance(atB) / distance(atA) / odds;
    if (!std::isnormal(excess) || (excess < slack && excess > 1 / slack))
        return odds;
    const auto slope = [&](const Sample& sample) { return atB.sign * sample.gradient.stableNormalized().dot(b - a); };
    const double atRoot = slope(curved.at(a + t * (b - a)));
    const double byNormals = std::max(slope(atB) + atRoot, 0.0) / std::max(slope(atA) + atRoot, 0.0);
    if (excess > 1)
        return byNormals > slack ? odds * std::min(excess, byNormals) / slack : odds;
    return byNormals < 1 / slack ? odds * std::max(excess, byNormals) * slack : odds;
}

constexpr std::array<std::pair<int, int>, 6> hessianEntries{{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

/// The value is there because only its bounds tell of creases.
Program hessianAndValueOf(Expression phi) {
    std::vector<Expression> outputs;
    outputs.reserve(hessianEntries.size() + 1);
    for (const auto& [i, j] : hessianEntries)
        outputs.push_back(phi.derivative(i).derivative(j));
    outputs.push_back(phi);
    return Program(outputs);
}

} // namespace

Enclosure Enclosure::ofAffine(double middle, const Point& gradient, const Box& box) {
    const double radius = gradient.cwiseAbs().dot(box.extent()) / 2;
    const auto exactly = [&](int axis) { return Interval{gradient[axis], gradient[axis]}; };
    return {{middle - radius, middle + radius}, {exactly(0), exactly(1), exactly(2)}};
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
      key_(std::move(key)), identity_(++levelSetsMade) {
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

/// Neighbouring cells, and each stage after another, ask again at the same vertices and crossings. So each thread
/// remembers its latest samples.
Sample FormulaLevelSet::at(const Point& point) const {
    struct Remembered {
        std::array<std::uint64_t, 4> key{};
        Sample sample;
    };
    constexpr int bits = 10;
    thread_local std::vector<Remembered> latest(std::size_t{1} << bits);
    const auto bitsOf = [&](int axis) { return std::bit_cast<std::uint64_t>(point[axis]); };
    const std::array key{bitsOf(0), bitsOf(1), bitsOf(2), identity_};
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Knuth's multiplicative hash
    Remembered& slot = latest[(key[0] ^ std::rotl(key[1], 21) ^ std::rotl(key[2], 42)) * golden >> (64 - bits)];
    if (((slot.key[0] ^ key[0]) | (slot.key[1] ^ key[1]) | (slot.key[2] ^ key[2]) | (slot.key[3] ^ key[3])) != 0)
        slot = {key, evaluate(point)};
    return slot.sample;
}

Sample FormulaLevelSet::evaluate(const Point& point) const {
    std::array<double, 4> jet{};
    withGradient_.evaluate(point, jet);
    return std::isfinite(jet[0]) ? sample(jet[0], {jet[1], jet[2], jet[3]}) : fromNeighbours(point);
}

/// The formula may fail at an isolated point, as atan(y/x) and log(r) do at the origin. That does no harm if its
/// neighbours agree about the side, or continue each other.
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

/// Those of the points that bounds do not show to lie this deep in a side.
std::vector<Id> FormulaLevelSet::maybeShallow(Side side, Points points, double depth) const {
    constexpr Id batch = 64;
    constexpr Id worthBounding = 24;
    std::vector<Id> places;
    for (Id first = 0; first < countOf(points); first += batch) {
        const Id count = std::min(batch, countOf(points) - first);
        if (count >= worthBounding) {
            const auto [value, slopes] = over(Box::around(points.subspan(first, count)));
            const double margin = depth * (slopes[0].magnitude() + slopes[1].magnitude() + slopes[2].magnitude());
            if ((side == Minus ? -value.high : value.low) > margin)
                continue;
        }
        places.resize(places.size() + count);
        std::iota(places.end() - count, places.end(), first);
    }
    return places;
}

std::vector<Point> FormulaLevelSet::anchorsIn(Side side, Points points, double depth) const {
    const double inwards = side == Minus ? -1 : 1;
    std::vector<Point> anchors;
    std::vector<Id> places = maybeShallow(side, points, depth); // and then those that have moved
    std::vector<Point> moved(places.size());
    std::ranges::transform(places, moved.begin(), [&](Id place) { return points[place]; });
    for (int step = 0; step < 12 && !moved.empty(); ++step) {
        const Matrix jets = withGradient_(moved);
        const std::vector<Id> tried = std::exchange(places, {});
        moved.clear();
        const Vector margins =
            inwards * jets.col(0) - depth * (jets.col(1).cwiseAbs() + jets.col(2).cwiseAbs() + jets.col(3).cwiseAbs());
        for (Id k = 0; k < jets.rows(); ++k) {
            if (margins[k] > 0) // most are so deep that this bound shows it
                continue;
            const Point gradient = jets.row(k).tail<3>();
            const double steepness = std::isnormal(gradient.squaredNorm()) ? gradient.norm() : gradient.stableNorm();
            const double reached = inwards * jets(k, 0) / steepness;
            if (!std::isfinite(reached) || reached >= depth)
                continue;
            if (anchors.empty())
                anchors.assign(points.begin(), points.end());
            moved.push_back(anchors[places.emplace_back(tried[k])] +=
                            inwards * (2 * depth - reached) * (gradient / steepness));
        }
    }
    return anchors;
}

Enclosure FormulaLevelSet::over(const Box& box) const {
    std::array<Interval, 4> jet;
    withGradient_.enclose(box, jet);
    return {jet[0], {jet[1], jet[2], jet[3]}};
}

/// The six tetrahedra of a cube have one box, and ask in turn.
std::optional<HessianBounds> FormulaLevelSet::hessianOver(const Box& box) const {
    struct Remembered {
        std::uint64_t identity = 0;
        Box box;
        std::optional<HessianBounds> bounds;
    };
    thread_local Remembered latest;
    if (latest.identity != identity_ || latest.box.min != box.min || latest.box.max != box.max)
        latest = {identity_, box, encloseHessian(box)};
    return latest.bounds;
}

std::optional<HessianBounds> FormulaLevelSet::encloseHessian(const Box& box) const {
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

void FormulaLevelSet::refuseJump(const Point& point) const {
    throw badInput(key_, "the formula jumps across zero at " + placeText(point, dimension_) +
                             ". A level set must pass through zero continuously, as x^2 + y^2 - 0.25 does.");
}

FlatLevelSet::FlatLevelSet(const LevelSet& curved, const Simplex& simplex, int spaceDimension, double slack)
    : LevelSet(curved.tolerance() / 2), origin_(simplex.corners[0]) {
    const int corners = simplex.dimension + 1;
    std::array<Sample, 4> samples;
    Eigen::Vector4d heights = Eigen::Vector4d::Zero();
    for (int k = 0; k < corners; ++k) {
        samples[k] = curved.at(simplex.corners[k]);
        heights[k] = samples[k].sign == 0 ? 0 : spaceDimension == 3 ? samples[k].value : samples[k].sign;
    }
    if (spaceDimension == 2) { // scale each height against that of a corner that is alone in its sign
        int lone = 0;
        while (lone + 1 < corners && (heights[lone] == 0 || (heights.array() == heights[lone]).count() > 1))
            ++lone;
        for (int k = 0; k < corners; ++k) {
            if (samples[k].sign * samples[lone].sign >= 0)
                continue;
            heights[k] *=
                chordOdds(curved, simplex.corners[lone], simplex.corners[k], samples[lone], samples[k], slack);
        }
    }
    crossings_.reserve(corners);
    for (int k = 0; k < corners; ++k) {
        if (heights[k] == 0)
            crossings_.push_back(simplex.corners[k]);
        for (int j = 0; j < k; ++j)
            if (samples[j].sign * samples[k].sign < 0)
                crossings_.emplace_back(simplex.corners[j] +
                                        heights[j] / (heights[j] - heights[k]) * simplex.edge(j, k));
    }
    if (heights.isZero(0) && simplex.dimension == spaceDimension) // the interface passes through every corner
        heights.setConstant(curved.sideAt(simplex.centroid()) == Minus ? -1 : 1);
    height_ = heights[0];
    gradient_ = simplex.barycentricGradients().transpose() * (heights.tail<3>().array() - height_).matrix();
}

Enclosure FlatLevelSet::over(const Box& box) const {
    return Enclosure::ofAffine(at(box.centre()).value, gradient_, box);
}

} // namespace ifelab
