#include "core/geometry/cutter.h"

#include "core/geometry/blended_cut.h"
#include "core/geometry/roots.h"

#include <functional>
#include <optional>

namespace ifelab {
namespace {

/// Each reduction of the dimension doubles the copies: a tetrahedron leads to two triangles, and those to four
/// segments.
constexpr int mostCopies = 4;
/// Stands in place of a sign where the level set may have both.
constexpr int changing = 2;
/// The number of simplices that one call may visit before it settles for a rule of low order.
constexpr std::size_t mostVisits = 600;
/// A simplex that has been bisected this often is so small that four points in each direction suffice.
constexpr int deep = 22;
/// Bisecting a base only locates kinks of an integrand, so it stops at this depth at the latest.
constexpr int deepestBase = 16;
/// A base that has been bisected this often covers so little of the interface that it can do with one point fewer.
constexpr int narrowBase = 6;

using Signs = std::array<int, mostCopies>;

/// A domain of integration: one simplex, with several affine images in space, the copies. The integrand is smooth
/// except where the level set changes sign on some copy. The cell itself is a bundle with one copy. Integrating along
/// lines leaves an integral over a bundle of one dimension less, its base, whose copies are where the lines start and
/// end.
struct Bundle {
    int count = 1;
    std::array<Simplex, mostCopies> copies;
    Signs signs{changing, changing, changing, changing};
    double weight = 1; ///< the sum of the quadrature weights
    int depth = 0;     ///< the number of bisections so far
    unsigned innerFaces = 0;
    int mostPoints = mostGaussPoints; ///< in each direction

    int dimension() const { return copies[0].dimension; }
};

/// A quadrature point of a bundle: its image in each copy, and the sign of the region that it stands for.
struct BundlePoint {
    std::array<Point, mostCopies> at;
    Signs signs{};
    double weight = 0;
};

using Sink = std::function<void(const BundlePoint&)>;
using Edge = std::pair<int, int>;
constexpr std::array<Edge, 6> edges{{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

std::span<const Edge> edgesOf(const Simplex& simplex) {
    return std::span(edges).first(simplex.dimension * (simplex.dimension + 1) / 2);
}

/// What bounds and samples tell about the level set on one simplex.
struct LocalShape {
    int sign = changing;
    bool smooth = true;
    /// For each edge, the variation of the gradient over the slope along it; infinite unless that is proven monotone.
    std::array<double, 6> bend{};
    /// The slope along each edge relative to the steepest one, judged by the samples alone.
    std::array<double, 6> steepness{};
};

/// The level set keeps its sign if its bounds exclude zero, if the mean value theorem does, or if it is monotone along
/// every edge, so that its extremes lie at the corners.
int signByBounds(const Simplex& simplex, const Enclosure& bounds, std::span<const Sample> corners,
                 const Sample& centre) {
    if (std::ranges::any_of(corners, [&](const Sample& corner) { return corner.sign != centre.sign; }))
        return changing;
    if (centre.sign == 0 || !bounds.value.containsZero())
        return centre.sign;
    const Point middle = simplex.centroid();
    double lowestByMeanValue = infinity;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        lowestByMeanValue = std::min(
            lowestByMeanValue, std::abs(centre.value) + bounds.slope(centre.sign * (simplex.corners[k] - middle)).low);
    }
    const auto monotone = [&](const Edge& edge) {
        return !bounds.slope(simplex.edge(edge.first, edge.second)).containsZero();
    };
    const bool extremeAtCorner = std::all_of(edgesOf(simplex).begin(), edgesOf(simplex).end(), monotone);
    return bounds.smooth() && (lowestByMeanValue > 0 || extremeAtCorner) ? centre.sign : changing;
}

LocalShape shapeIn(const LevelSet& levelSet, const Simplex& simplex, const CornerSamples& samples) {
    const Enclosure bounds = levelSet.over(Box::around(simplex.points()));
    const Sample centre = levelSet.at(simplex.centroid());
    const std::span<const Sample> corners = std::span(samples).first(simplex.dimension + 1);

    LocalShape result{signByBounds(simplex, bounds, corners, centre), !bounds.value.rough};
    if (result.sign == 0 && levelSet.at(simplex.at(Point(0.13, 0.29, simplex.dimension == 3 ? 0.41 : 0))).sign != 0)
        result.sign = changing;
    if (result.sign != changing)
        return result;

    // Bounds overestimate the variation, so they only guard against wiggles between the samples.
    constexpr double trustInBounds = 0.2;
    double variation = 0;
    double steepest = std::numeric_limits<double>::min();
    for (std::size_t e = 0; e < edgesOf(simplex).size(); ++e) {
        const Point along = simplex.edge(edges[e].first, edges[e].second);
        const Interval slope = bounds.slope(along);
        const double middle = centre.gradient.dot(along);
        Interval sampled{middle, middle};
        for (const Sample& corner : corners)
            sampled = hull(sampled, {corner.gradient.dot(along), corner.gradient.dot(along)});
        variation = std::max({variation, sampled.radius(), trustInBounds * slope.radius()});
        result.bend[e] = slope.containsZero() ? infinity : 1 / std::abs(middle);
        result.steepness[e] = std::isfinite(sampled.magnitude()) ? sampled.magnitude() + std::abs(middle) : 0;
        steepest = std::max(steepest, result.steepness[e]);
    }
    for (std::size_t e = 0; e < edgesOf(simplex).size(); ++e) {
        result.bend[e] *= variation + 1e-3 * steepest; // of equally straight directions, prefer the steepest
        result.bend[e] = std::isnan(result.bend[e]) ? infinity : result.bend[e];
        result.steepness[e] /= steepest;
    }
    return result;
}

/// The edge along which to lay the lines.
struct Direction {
    Edge edge;
    double bend = infinity;
    bool smooth = true;
};

class Cutter {
public:
    /// `cut` receives the rule on the interface, and the rules of whole tetrahedra. It is null when a face is cut.
    Cutter(const LevelSet& levelSet, const Accuracy& accuracy, int spaceDimension, Cut* cut)
        : levelSet_(levelSet), accuracy_(accuracy), isInSpace_(spaceDimension == 3), cut_(cut) {}

    /// Passes the quadrature points of a bundle to `sink`.
    void integrate(const Bundle& whole, const Sink& sink) const {
        if (whole.dimension() == 1)
            return integrateSegment(whole, sink);
        const int deepest =
            whole.count == 1 ? whole.dimension() * accuracy_.depth : std::min(deepestBase, 4 * accuracy_.depth);
        std::vector<Bundle> queue; // breadth first, so that all parts are equally fine if the visits run out
        for (std::size_t next = 0; next <= queue.size(); ++next) {
            Bundle bundle = next == 0 ? whole : queue[next - 1];
            if (accuracy_.fastPaths && whole.count > 1 && bundle.depth >= whole.depth + narrowBase)
                bundle.mostPoints = std::max(2, accuracy_.along - 1);
            if (bundle.dimension() == 3 && accuracy_.fastPaths && addWithoutSweep(bundle))
                continue;
            const Direction direction = choose(bundle);
            const bool good = direction.smooth && direction.bend <= bendAllowedIn(bundle);
            if (bundle.dimension() == 3 && std::abs(bundle.signs[0]) == 1)
                addWhole(bundle);
            else if (good || bundle.depth >= deepest || queue.size() + 1 >= mostVisits)
                sweep(bundle, direction, !good && bundle.count == 1 && !(direction.smooth && direction.bend < 2), sink);
            else
                bisect(bundle, queue);
        }
    }

private:
    /// A part that has been halved d times can tolerate 2^d times the relative error. In space that matters: the few
    /// cells that the interface grazes would otherwise have more points than all the rest.
    double bendAllowedIn(const Bundle& bundle) const {
        if (!isInSpace_)
            return accuracy_.bend;
        constexpr double largest = 0.7; // beyond which the measured volumes and areas get worse
        const double eased = accuracy_.bend * std::exp2(bundle.depth / (2.0 * accuracy_.along));
        return std::max(accuracy_.bend, std::min(eased, largest));
    }

    /// Adds the rules of a tetrahedron, and returns true, if the interface provably misses it or crosses it in one
    /// sheet.
    bool addWithoutSweep(Bundle& bundle) const {
        const std::optional<TetrahedronBounds> bounds =
            TetrahedronBounds::of(levelSet_, bundle.copies[0], levelSet_.atCorners(bundle.copies[0]));
        Accuracy eased = accuracy_;
        eased.bend = bendAllowedIn(bundle);
        if (!bounds || !bounds->keepsSign())
            return bounds && cutByBlending(levelSet_, *bounds, eased, *cut_);
        bundle.signs[0] = bounds->atCorner(0).sign;
        addWhole(bundle);
        return true;
    }

    /// Chooses the edge along which the level set is most nearly linear on all copies, and settles their signs if it
    /// can.
    Direction choose(Bundle& bundle) const {
        std::array<double, 6> bend{};
        std::array<double, 6> steepness{1, 1, 1, 1, 1, 1};
        bool smooth = true;
        for (int c = 0; c < bundle.count; ++c) {
            if (bundle.signs[c] != changing)
                continue;
            const LocalShape found = shapeIn(levelSet_, bundle.copies[c], levelSet_.atCorners(bundle.copies[c]));
            bundle.signs[c] = found.sign;
            if (found.sign != changing)
                continue;
            smooth = smooth && found.smooth;
            for (std::size_t e = 0; e < edges.size(); ++e) {
                bend[e] = std::max(bend[e], found.bend[e]);
                steepness[e] = std::min(steepness[e], found.steepness[e]);
            }
        }
        std::size_t best = 0;
        for (std::size_t e = 1; e < edgesOf(bundle.copies[0]).size(); ++e)
            if (std::isfinite(bend[best]) || std::isfinite(bend[e]) ? bend[e] < 0.999 * bend[best]
                                                                    : steepness[e] > steepness[best])
                best = e;
        return {edges[best], bend[best], smooth};
    }

    static void bisect(const Bundle& bundle, std::vector<Bundle>& queue) {
        const auto [a, b] = bundle.copies[0].longestEdge();
        for (const auto& [moved, kept] : {Edge{a, b}, Edge{b, a}}) {
            Bundle& half = queue.emplace_back(bundle);
            for (int c = 0; c < bundle.count; ++c)
                half.copies[c].corners[moved] = 0.5 * (bundle.copies[c].corners[a] + bundle.copies[c].corners[b]);
            half.weight /= 2;
            half.depth += 1;
            half.innerFaces |= 1U << kept;
        }
    }

    /// On a simplex that has been halved d times, n points integrate a polynomial to about 2^(-d (n + 1/2)) of its
    /// cell.
    int pointsForSize(int depth) const {
        const double bits = std::max(40, 7 * accuracy_.across); // high degrees come near to rounding
        return depth == 0 || !accuracy_.fastPaths ? mostGaussPoints
                                                  : std::max(2, static_cast<int>(std::ceil(bits / depth - 0.5)));
    }

    /// Round a corner most triangles are small and nearly straight. They need only as many points along the interface
    /// as give the error that the largest bend is allowed.
    int pointsAlong(const Bundle& bundle, double bend) const {
        if (isInSpace_ || bundle.depth == 0 || !(bend < accuracy_.bend))
            return bundle.mostPoints;
        const double forBend = accuracy_.along * std::log(accuracy_.bend / 2) / std::log(bend / 2);
        return std::max(pointsForSize(bundle.depth), static_cast<int>(std::ceil(forBend)));
    }

    int pointCount(const Bundle& bundle) const {
        const bool isAcross = bundle.count == 1 && cut_ != nullptr;
        const int full = std::min(isAcross ? accuracy_.across : accuracy_.along,
                                  isAcross && !isInSpace_ ? pointsForSize(bundle.depth) : bundle.mostPoints);
        return bundle.depth > deep ? std::min(full, 4) : full;
    }

    /// Adds an uncut tetrahedron. Its Gauss-Jacobi rule is as exact as a sweep with one more point in each direction,
    /// so a small tetrahedron takes one fewer.
    void addWhole(const Bundle& bundle) const {
        const int count = pointCount(bundle) - (bundle.depth > 2 ? 1 : 0);
        cut_->pieces[sideOfSign(bundle.signs[0])].addMapped(referenceRule(3, count), bundle.copies[0]);
    }

    /// Emits Gauss points on one line, between each two places where some copy changes sign.
    static void emitLine(const Bundle& bundle, const BundlePoint& ends, const BundlePoint& otherEnds,
                         const std::array<std::vector<SignStretch>, mostCopies>& stretches, int count,
                         const Sink& sink) {
        const Rule& gauss = referenceRule(1, count);
        std::array<std::size_t, mostCopies> current{};
        for (double start = 0; start < 1;) {
            BundlePoint point;
            double end = 1;
            for (int c = 0; c < bundle.count; ++c) {
                while (stretches[c][current[c]].end <= start)
                    ++current[c];
                end = std::min(end, stretches[c][current[c]].end);
                point.signs[c] = stretches[c][current[c]].sign;
            }
            for (int i = 0; i < count; ++i) {
                const double t = start + gauss.points[i].x() * (end - start);
                for (int c = 0; c < bundle.count; ++c)
                    point.at[c] = ends.at[c] + t * (otherEnds.at[c] - ends.at[c]);
                point.weight = ends.weight * gauss.weights[i] * (end - start);
                if (point.weight > 0)
                    sink(point);
            }
            start = end;
        }
    }

    void integrateSegment(const Bundle& bundle, const Sink& sink) const {
        BundlePoint from{{}, {}, bundle.weight};
        BundlePoint to;
        std::array<std::vector<SignStretch>, mostCopies> stretches;
        bool plain = bundle.count > 1;
        for (int c = 0; c < bundle.count; ++c) {
            from.at[c] = bundle.copies[c].corners[0];
            to.at[c] = bundle.copies[c].corners[1];
            stretches[c] = bundle.signs[c] != changing ? std::vector<SignStretch>{{1, bundle.signs[c]}}
                                                       : signStretches(levelSet_, from.at[c], to.at[c]);
            plain = plain && bundle.signs[c] != changing && bundle.signs[c] == bundle.signs[0];
        }
        emitLine(bundle, from, to, stretches,
                 plain ? std::min(pointCount(bundle), accuracy_.across + 1) : pointCount(bundle), sink);
    }

    /// Copy c of the bundle gives copies 2c and 2c + 1 of the base: where its lines start, and where they end.
    Bundle baseOf(const Bundle& bundle, const Direction& direction) const {
        const Edge& edge = direction.edge;
        Bundle base{.count = 2 * bundle.count,
                    .copies = {},
                    .weight = bundle.weight * bundle.dimension(),
                    .depth = bundle.depth,
                    .mostPoints = pointsAlong(bundle, direction.bend)};
        for (int c = 0; c < base.count; ++c) {
            Simplex simplex = bundle.copies[c / 2];
            if (c % 2 == 1)
                simplex.corners[edge.first] = simplex.corners[edge.second];
            base.copies[c] = simplex.without(edge.second);
            base.signs[c] = bundle.signs[c / 2];
        }
        return base;
    }

    /// Integrates along the parallel lines of a direction, one from each quadrature point of the base.
    ///
    /// The signs at the ends of a line come from the base, where they are settled once for a whole region. A line that
    /// lies within rounding of a tangency then cannot disagree with its neighbours.
    void sweep(const Bundle& bundle, const Direction& direction, bool singular, const Sink& sink) const {
        const double length = bundle.copies[0].edge(direction.edge.first, direction.edge.second).norm();
        const int count = pointCount(bundle);
        const bool isMonotone = std::isfinite(direction.bend);
        std::array<std::vector<SignStretch>, mostCopies> stretches;
        integrate(baseOf(bundle, direction), [&](const BundlePoint& foot) {
            BundlePoint from;
            BundlePoint to;
            std::optional<Root> root;
            for (std::size_t c = 0; c < static_cast<std::size_t>(bundle.count); ++c) {
                const Point& start = from.at[c] = foot.at[2 * c];
                const Point& end = to.at[c] = foot.at[2 * c + 1];
                const int atStart = foot.signs[2 * c];
                const int atEnd = foot.signs[2 * c + 1];
                if (isMonotone && atStart * atEnd < 0) {
                    root = findRoot(levelSet_, start, end, levelSet_.at(start), levelSet_.at(end));
                    stretches[c] = {{root->t, atStart}, {1, atEnd}};
                } else if (isMonotone || bundle.signs[c] != changing) {
                    stretches[c] = {{1, atEnd != 0 ? atEnd : atStart}};
                } else {
                    stretches[c] = signStretches(levelSet_, start, end, 0);
                }
            }
            from.weight = foot.weight * (to.at[0] - from.at[0]).norm() / length;
            emitLine(bundle, from, to, stretches, count, sink);
            if (bundle.count == 1 && cut_ != nullptr && addCrossings(bundle, direction.edge, foot, stretches[0], root))
                cut_->singular = cut_->singular || singular;
        });
    }

    /// Adds the points of the interface on one line, and returns whether it has any. A monotone line's root is `known`.
    bool addCrossings(const Bundle& bundle, const Edge& edge, const BundlePoint& foot,
                      const std::vector<SignStretch>& stretches, const std::optional<Root>& known) const {
        const Point along = bundle.copies[0].edge(edge.first, edge.second);
        bool hasAny = false;
        const auto add = [&](double t, int rising) {
            const Point point = foot.at[0] + t * (foot.at[1] - foot.at[0]);
            addInterfacePoint(point, (known ? known->sample : levelSet_.at(point)).gradient, rising * along,
                              foot.weight);
            hasAny = true;
        };
        for (std::size_t k = 0; k + 1 < stretches.size(); ++k)
            if (stretches[k].sign * stretches[k + 1].sign < 0)
                add(stretches[k].end, stretches[k + 1].sign);
        if (foot.signs[0] == 0 && stretches.front().sign < 0 && (bundle.innerFaces >> edge.second & 1U) != 0 &&
            plusBeyond(foot.at[0], -along))
            add(0, -1);
        if (foot.signs[1] == 0 && stretches.back().sign < 0 && (bundle.innerFaces >> edge.first & 1U) != 0 &&
            plusBeyond(foot.at[1], along))
            add(1, 1);
        return hasAny;
    }

    bool plusBeyond(const Point& point, const Point& direction) const {
        return levelSet_.at(point + 1e-3 * direction).sign > 0;
    }

    /// Adds a point of the interface. `towardsPlus` is the edge along which the lines run, and weight / |edge| the
    /// measure across them.
    void addInterfacePoint(const Point& point, Point gradient, const Point& towardsPlus, double weight) const {
        if (!gradient.allFinite() || gradient.dot(towardsPlus) <= 0) // as for x^3, whose gradient vanishes with it
            gradient = levelSet_.at(point + 1e-6 * towardsPlus).gradient;
        const Point normal =
            std::isnormal(gradient.squaredNorm()) ? gradient.normalized() : gradient.stableNormalized();
        const double slope = normal.dot(towardsPlus);
        if (slope > 1e-8 * towardsPlus.norm())
            cut_->interface.add(point, weight / slope, normal);
    }

    const LevelSet& levelSet_;
    const Accuracy& accuracy_;
    bool isInSpace_;
    Cut* cut_;
};

Bundle bundleOf(const Simplex& simplex, unsigned innerFaces = 0) {
    return {.copies = {simplex}, .weight = simplex.measure(), .innerFaces = innerFaces};
}

} // namespace

int provenSign(const LevelSet& levelSet, const Simplex& simplex) {
    const CornerSamples samples = levelSet.atCorners(simplex);
    const int sign = samples[0].sign;
    if (sign == 0 || std::ranges::count(samples, sign, &Sample::sign) <= simplex.dimension)
        return 0;
    if (simplex.dimension == 3)
        if (const auto bounds = TetrahedronBounds::of(levelSet, simplex, samples); bounds && bounds->keepsSign())
            return sign;
    return shapeIn(levelSet, simplex, samples).sign == sign ? sign : 0;
}

void cutSimplex(const LevelSet& levelSet, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
                unsigned innerFaces) {
    const std::size_t lines = std::size_t{2} * accuracy.along; // as a typical cut of a triangle has
    cut.interface.reserve(lines, true);
    for (Rule& piece : cut.pieces)
        piece.reserve(lines * accuracy.across, false);
    Cutter(levelSet, accuracy, simplex.dimension, &cut)
        .integrate(bundleOf(simplex, innerFaces), [&](const BundlePoint& point) {
            cut.pieces[sideOfSign(point.signs[0])].add(point.at[0], point.weight);
        });
}

std::array<Rule, 3> cutFace(const LevelSet& levelSet, const Simplex& face, const Accuracy& accuracy) {
    std::array<Rule, 3> parts;
    Cutter(levelSet, accuracy, face.dimension + 1, nullptr).integrate(bundleOf(face), [&](const BundlePoint& point) {
        parts[point.signs[0] + 1].add(point.at[0], point.weight);
    });
    return parts;
}

} // namespace ifelab
