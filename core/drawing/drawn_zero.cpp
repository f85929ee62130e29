#include "core/drawing/drawn_zero.h"

#include "core/drawing/spline.h"
#include "core/runtime/parallel.h"

namespace ifelab {
namespace {

/// A value with its first and second derivatives.
struct Taylor {
    double value = 0;
    PlanePoint gradient = PlanePoint::Zero();
    Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();

    Taylor operator+(const Taylor& other) const {
        return {value + other.value, gradient + other.gradient, hessian + other.hessian};
    }
    Taylor operator*(double factor) const { return {factor * value, factor * gradient, factor * hessian}; }
    Taylor operator*(const Taylor& other) const {
        const Eigen::Matrix2d mixed = gradient * other.gradient.transpose();
        return {value * other.value, value * other.gradient + other.value * gradient,
                value * other.hessian + other.value * hessian + mixed + mixed.transpose()};
    }
    Taylor squared() const { return *this * *this; }
    Taylor complement() const { return {1 - value, -gradient, -hessian}; }
    Taylor reciprocal() const {
        const double inverse = 1 / value;
        return {inverse, -inverse * inverse * gradient,
                inverse * inverse * (2 * inverse * gradient * gradient.transpose() - hessian)};
    }
};

Taylor squaredDistanceFrom(const PlanePoint& centre, const PlanePoint& point) {
    return {(point - centre).squaredNorm(), 2 * (point - centre), 2 * Eigen::Matrix2d::Identity()};
}

/// (1 - d^2 / reach^2)^4, which falls from 1 at d = 0 to zero at the reach, where three derivatives vanish too.
Taylor bumpOf(const Taylor& squaredDistance, double reach) {
    return (squaredDistance * (1 / (reach * reach))).complement().squared().squared();
}

/// Estimates the size of the drawing's features as the area of the box over the length of the boundary in it.
double featureSizeOf(const std::vector<BoundaryEdge>& edges, const Box& rectangle) {
    double length = 0;
    for (const BoundaryEdge& edge : edges)
        if (rectangle.contains({edge.shape.at(0.5).x(), edge.shape.at(0.5).y(), 0}))
            length += edge.shape.chord();
    const double size = rectangle.longestSide();
    return std::clamp(0.25 * rectangle.extent().head<2>().prod() / length, size / 64, size / 14);
}

Spline coarseCopyOf(const PlaneFunction& distance, const Box& rectangle, double spacing) {
    const Point margin(2 * spacing, 2 * spacing, 0);
    const Box region{rectangle.min - margin, rectangle.max + margin};
    const auto placesAlong = [&](int axis) {
        return Spline::samplePlaces(region.min[axis], region.max[axis],
                                    static_cast<int>(std::lround(region.extent()[axis] / spacing)));
    };
    const Vector xs = placesAlong(0);
    const Vector ys = placesAlong(1);
    Matrix samples(xs.size(), ys.size());
    forEach(countOf(ys), 8, {}, [&](Id j) {
        const Vector row = Vector::Constant(xs.size(), ys[j]);
        distance.evaluateMany(xs.data(), row.data(), countOf(xs), 1, &samples(0, j), 0);
    });
    return {region, samples};
}

class DrawnZero final : public PlaneFunction {
public:
    DrawnZero(std::vector<BoundaryEdge> edges, const std::vector<BoundaryCorner>& corners, Spline coarse,
              double furthest)
        : edges_(std::move(edges)), sideOf_(edges_.size(), none), coarse_(std::move(coarse)), furthest_(furthest) {
        for (const BoundaryCorner& corner : corners)
            discs_.push_back({corner.at, 0});
        for (const bool loops : {false, true})
            for (Id edge = 0; edge < countOf(edges_); ++edge)
                if (sideOf_[edge] == none && (loops || edges_[edge].corners[0] != none))
                    addSide(edge);
        std::vector<PlaneBox> boxes;
        boxes.reserve(edges_.size() + discs_.size());
        for (Id edge = 0; edge < countOf(edges_); ++edge)
            boxes.push_back(edges_[edge].shape.bounds().grown(sides_[sideOf_[edge]].reach));
        for (const CornerDisc& disc : discs_)
            boxes.push_back(PlaneBox::at(disc.at).grown(disc.reach));
        tree_ = BoxTree(boxes);
    }

    void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const override {
        for (int i = 0; i < points; ++i) {
            const auto [value, gradient, hessian] = at({xs[i], ys[i]});
            const Jet jet{value, gradient.x(), gradient.y(), hessian(0, 0), hessian(0, 1), hessian(1, 1)};
            for (int k = 0; k < count; ++k)
                jets[i + k * stride] = jet[k];
        }
    }

    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const override {
        const std::array<Interval, 3> coarse = coarse_.enclose(x, y);
        bool nearBoundary = false;
        tree_.forMeeting({{x.low, y.low}, {x.high, y.high}}, [&](Id) { nearBoundary = true; });
        if (!nearBoundary)
            return coarse;
        return {hull(coarse[0], {-furthest_, furthest_}), {-infinity, infinity}, {-infinity, infinity}};
    }

private:
    /// The edges from one corner to the next, or a smooth loop.
    struct SmoothSide {
        std::array<Id, 2> corners{none, none};
        double reach = 0;
    };
    /// The disc round a corner in which the function is damped.
    struct CornerDisc {
        PlanePoint at;
        double reach;
    };
    /// The weighted mean is sum / weight. Both are kept multiplied by `scale`, so that no weight is infinite.
    struct Mean {
        Taylor sum;
        Taylor weight{1};
        Taylor scale{1};
    };

    void addSide(Id first) {
        SmoothSide side{{edges_[first].corners[0], none}, furthest_};
        double length = 0;
        for (Id edge = first; edge != none && sideOf_[edge] == none; edge = edges_[edge].next) {
            sideOf_[edge] = countOf(sides_);
            side.corners[1] = edges_[edge].corners[1];
            length += edges_[edge].shape.chord();
            for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0})
                side.reach = std::min(side.reach, 0.9 / std::abs(edges_[edge].shape.curvature(t)));
        }
        side.reach = std::min(side.reach, length);
        for (const Id corner : side.corners)
            if (corner != none)
                discs_[corner].reach = std::max(discs_[corner].reach, std::min(furthest_, 0.8 * length));
        sides_.push_back(side);
    }

    void addEdge(Id edge, const PlanePoint& point, Mean& mean) const {
        const Bezier& shape = edges_[edge].shape;
        // Two edges that join make the same test at their joint, so exactly one takes a point on their common normal.
        const auto hasPassed = [&](const Bezier& piece, double t) {
            return (point - piece.at(t)).dot(piece.velocity(t)) >= 0;
        };
        const Id next = edges_[edge].next;
        if (!hasPassed(shape, 0) || (next == none ? hasPassed(shape, 1) : hasPassed(edges_[next].shape, 0)))
            return;
        const SmoothSide& side = sides_[sideOf_[edge]];
        const double t = shape.nearest(point);
        const PlanePoint normal = shape.normal(t);
        const double offset = normal.dot(point - shape.at(t));
        if (std::abs(offset) >= side.reach)
            return;
        const double curvature = shape.curvature(t);
        const Taylor distance{offset, normal,
                              curvature / (1 + curvature * offset) *
                                  (Eigen::Matrix2d::Identity() - normal * normal.transpose())};
        const Taylor square = distance.squared();
        Taylor weight = bumpOf(square, side.reach) * mean.scale;
        for (const Id corner : side.corners)
            if (corner != none)
                weight = weight *
                         (square * squaredDistanceFrom(discs_[corner].at, point).reciprocal()).complement().squared();
        const Taylor divisor = square * (1 / (side.reach * side.reach));
        const double size = 1 / (mean.weight.value * divisor.value + weight.value);
        mean = {(mean.sum * divisor + weight * distance) * size, (mean.weight * divisor + weight) * size,
                mean.scale * divisor * size};
    }

    Taylor at(const PlanePoint& point) const {
        Jet jet{};
        coarse_.evaluate(point.x(), point.y(), jetSize, jet);
        Mean mean{{jet[0], {jet[1], jet[2]}, Eigen::Matrix2d{{jet[3], jet[4]}, {jet[4], jet[5]}}}};
        Taylor damping{1};
        tree_.forMeeting(PlaneBox::at(point), [&](Id item) {
            if (item < countOf(edges_))
                return addEdge(item, point, mean);
            const CornerDisc& disc = discs_[item - edges_.size()];
            if (const Taylor square = squaredDistanceFrom(disc.at, point); square.value < disc.reach * disc.reach)
                damping = damping * bumpOf(square, disc.reach).complement();
        });
        // The mean is undefined only where two sides meet.
        return damping.value == 0 || !std::isfinite(mean.sum.value)
                   ? Taylor()
                   : damping.squared() * mean.sum * mean.weight.reciprocal();
    }

    std::vector<BoundaryEdge> edges_;
    std::vector<Id> sideOf_;
    std::vector<SmoothSide> sides_;
    std::vector<CornerDisc> discs_;
    Spline coarse_;
    double furthest_;
    BoxTree<PlaneBox> tree_; ///< over the reach of each edge, and then of each corner
};

} // namespace

std::shared_ptr<const PlaneFunction> smoothZeroOf(const PlaneFunction& distance, const std::vector<BoundaryEdge>& edges,
                                                  const std::vector<BoundaryCorner>& corners, const Box& rectangle) {
    const double spacing = featureSizeOf(edges, rectangle);
    return std::make_shared<DrawnZero>(edges, corners, coarseCopyOf(distance, rectangle, spacing), 4 * spacing);
}

} // namespace ifelab
