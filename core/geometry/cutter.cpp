#include "core/geometry/cutter.h"

#include "core/geometry/blended_cut.h"
#include "core/geometry/roots.h"

#include <functional>
#include <list>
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

/// One level set on one copy of a bundle.
struct Restriction {
    const LevelSet* levelSet;
    int copy = 0;
    int sign = changing;
    const Ridge* ridge = nullptr;
    bool isShadow = false;
    bool hasTwoSheets = false; ///< whether a line may cross both sheets beside the ridge
};

/// A domain of integration: one simplex, with several affine images in space, the copies. The integrand is smooth
/// except where a level set changes sign on some copy. The cell itself is a bundle with one copy. Integrating along
/// lines leaves an integral over a bundle of one dimension less, its base, whose copies are where the lines start and
/// end.
struct Bundle {
    int count = 1;
    std::array<Simplex, mostCopies> copies;
    std::vector<Restriction> restrictions;
    double weight = 1; ///< the sum of the quadrature weights
    int depth = 0;     ///< the number of bisections so far
    unsigned innerFaces = 0;
    int mostPoints = mostGaussPoints; ///< in each direction

    int dimension() const { return copies[0].dimension; }
};

/// A quadrature point of a bundle: its image in each copy, and the signs of the restrictions round it.
struct BundlePoint {
    std::array<Point, mostCopies> at;
    std::span<const int> signs;
    double weight = 0;
};

/// A line across a bundle, with the places at which its restrictions change sign.
struct Line {
    struct Change {
        double t;
        int restriction;
        int sign;                        ///< from here on
        std::optional<Point> gradient{}; ///< if it is known already
    };

    std::array<Point, mostCopies> from;
    std::array<Point, mostCopies> to;
    std::vector<int> signs; ///< at the start
    std::vector<Change> changes;

    void addStretches(int restriction, const std::vector<SignStretch>& stretches) {
        signs[restriction] = stretches.front().sign;
        for (std::size_t k = 1; k < stretches.size(); ++k)
            changes.push_back({stretches[k - 1].end, restriction, stretches[k].sign});
    }

    /// Sheets that coincide to within `tolerance` change sign at the same place, and leave no band between them.
    void sortChanges(double tolerance) {
        if (changes.size() < 2)
            return;
        std::ranges::sort(changes, {}, [](const Change& change) { return std::pair(change.t, change.restriction); });
        for (std::size_t k = 1; k < changes.size() && tolerance > 0; ++k)
            if ((changes[k].t - changes[k - 1].t) * (to[0] - from[0]).norm() < tolerance)
                changes[k].t = changes[k - 1].t;
    }
};

using Sink = std::function<void(const BundlePoint&)>;
using Edge = std::pair<int, int>;

Signs packed(std::span<const int> signs) {
    Signs bits;
    for (std::size_t k = 0; k < signs.size(); ++k)
        bits.set(k, signs[k]);
    return bits;
}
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

/// The bends are left out if the sign is settled, unless they are `alwaysWanted`.
LocalShape shapeIn(const LevelSet& levelSet, const Simplex& simplex, const CornerSamples& samples,
                   bool alwaysWanted = false) {
    const Enclosure bounds = levelSet.over(Box::around(simplex.points()));
    const Sample centre = levelSet.at(simplex.centroid());
    const std::span<const Sample> corners = std::span(samples).first(simplex.dimension + 1);

    LocalShape result{signByBounds(simplex, bounds, corners, centre), !bounds.value.rough};
    if (result.sign == 0 && levelSet.at(simplex.at(Point(0.13, 0.29, simplex.dimension == 3 ? 0.41 : 0))).sign != 0)
        result.sign = changing;
    if (result.sign != changing && !alwaysWanted)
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

/// Two sheets that run side by side are as straight as the ridge between them, however thin their layer is. That holds
/// while the layer's thickness varies little. Returns nothing otherwise, as near the tip of the layer.
std::optional<LocalShape> shapeOfLayer(const Ridge& ridge, const Simplex& simplex) {
    const double middle = ridge.depthAt(simplex.centroid());
    double variation = 0;
    for (const Point& corner : simplex.points())
        variation = std::max(variation, std::abs(ridge.depthAt(corner) / middle - 1));
    if (!(variation < 0.5) || middle == 0)
        return std::nullopt;
    const CornerSamples samples = ridge.atCorners(simplex);
    LocalShape shape = shapeIn(ridge, simplex, samples, true);
    shape.sign = middle > 0 ? ridge.outerSignAt(simplex.centroid()) : changing;
    // The sheets lean against the ridge as the thickness varies. A line must cross the ridge more steeply than that.
    const double lean = variation * ridge.valueOnSheetsNear(simplex.centroid());
    for (std::size_t e = 0; e < edgesOf(simplex).size(); ++e) {
        const double rise = std::abs(samples[edges[e].first].value - samples[edges[e].second].value);
        shape.bend[e] = std::max({shape.bend[e], variation / 2, rise > 0 ? 2 * lean / rise : infinity});
    }
    return shape;
}

/// The edge along which to lay the lines.
struct Direction {
    Edge edge;
    double bend = infinity;
    bool smooth = true;
};

class Cutter {
public:
    /// `onSheet` is empty when a face is cut. If there is just one level set, `cut` receives the rules of whole
    /// tetrahedra.
    Cutter(const Accuracy& accuracy, int spaceDimension, SheetSink onSheet = {}, Cut* cut = nullptr)
        : accuracy_(accuracy), isInSpace_(spaceDimension == 3), onSheet_(std::move(onSheet)), cut_(cut) {}

    /// Whether the bisection gave up somewhere on a sheet.
    bool isSingular() const { return isSingular_; }

    /// Passes the quadrature points of a bundle to `sink`.
    void integrate(Bundle whole, const Sink& sink) {
        if (whole.dimension() == 1)
            return integrateSegment(whole, sink);
        const int deepest =
            whole.count == 1 ? whole.dimension() * accuracy_.depth : std::min(deepestBase, 4 * accuracy_.depth);
        const int narrow = whole.count > 1 ? whole.depth + narrowBase : deepest + 1;
        std::vector<Bundle> queue; // breadth first, so that all parts are equally fine if the visits run out
        for (std::size_t next = 0; next <= queue.size(); ++next) {
            Bundle bundle = std::move(next == 0 ? whole : queue[next - 1]);
            if (accuracy_.fastPaths && bundle.depth >= narrow)
                bundle.mostPoints = std::max(2, accuracy_.along - 1);
            if (bundle.dimension() == 3 && accuracy_.fastPaths && cut_ != nullptr && addWithoutSweep(bundle, sink))
                continue;
            const Direction direction = choose(bundle);
            const bool good = direction.smooth && direction.bend <= bendAllowedIn(bundle);
            if (bundle.dimension() == 3 && std::ranges::all_of(bundle.restrictions, [](const Restriction& each) {
                    return std::abs(each.sign) == 1;
                }))
                addWhole(bundle, sink);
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
    bool addWithoutSweep(Bundle& bundle, const Sink& sink) const {
        const LevelSet& levelSet = *bundle.restrictions[0].levelSet;
        const std::optional<TetrahedronBounds> bounds =
            TetrahedronBounds::of(levelSet, bundle.copies[0], levelSet.atCorners(bundle.copies[0]));
        Accuracy eased = accuracy_;
        eased.bend = bendAllowedIn(bundle);
        if (!bounds || !bounds->keepsSign())
            return bounds && cutByBlending(levelSet, *bounds, eased, *cut_);
        bundle.restrictions[0].sign = bounds->atCorner(0).sign;
        addWhole(bundle, sink);
        return true;
    }

    /// Chooses the edge along which the restrictions are most nearly linear, and settles their signs if it can.
    Direction choose(Bundle& bundle) const {
        std::array<double, 6> bend{};
        std::array<double, 6> steepness{1, 1, 1, 1, 1, 1};
        bool smooth = true;
        for (Restriction& each : bundle.restrictions) {
            if (each.sign != changing)
                continue;
            const Simplex& copy = bundle.copies[each.copy];
            LocalShape found = shapeIn(*each.levelSet, copy, each.levelSet->atCorners(copy));
            const std::optional<LocalShape> layer =
                each.ridge != nullptr && found.sign == changing ? shapeOfLayer(*each.ridge, copy) : std::nullopt;
            const auto leastBend = [&](const LocalShape& shape) {
                return std::ranges::min(std::span(shape.bend).first(edgesOf(copy).size()));
            };
            each.hasTwoSheets = layer && leastBend(found) > accuracy_.bend &&
                                (layer->sign != changing || leastBend(*layer) < leastBend(found));
            found = each.hasTwoSheets ? *layer : found;
            each.sign = found.sign;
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
        const bool isAcross = bundle.count == 1 && onSheet_;
        const int full = std::min(isAcross ? accuracy_.across : accuracy_.along,
                                  isAcross && !isInSpace_ ? pointsForSize(bundle.depth) : bundle.mostPoints);
        return bundle.depth > deep ? std::min(full, 4) : full;
    }

    /// Adds an uncut tetrahedron. Its Gauss-Jacobi rule is as exact as a sweep with one more point in each direction,
    /// so a small tetrahedron takes one fewer.
    void addWhole(const Bundle& bundle, const Sink& sink) const {
        const Rule& reference = referenceRule(3, pointCount(bundle) - (bundle.depth > 2 ? 1 : 0));
        if (cut_ != nullptr)
            return cut_->pieces[sideOfSign(bundle.restrictions[0].sign)].addMapped(reference, bundle.copies[0]);
        std::vector<int> signs(bundle.restrictions.size());
        std::ranges::transform(bundle.restrictions, signs.begin(), &Restriction::sign);
        for (Id i = 0; i < reference.size(); ++i)
            sink({{bundle.copies[0].at(reference.points[i])}, signs, bundle.weight * reference.weights[i]});
    }

    /// Returns the distance within which two sheets count as one, or zero if there is only one level set.
    static double coincidenceIn(const Bundle& bundle) {
        return countOf(bundle.restrictions) > bundle.count ? 8 * bundle.restrictions[0].levelSet->tolerance() : 0;
    }

    /// Emits Gauss points on a line, between each two changes of sign. `onChange` is called at each place that has
    /// some, before the line's signs follow them.
    template <class OnChange>
    static void emitLine(const Bundle& bundle, Line& line, double weight, int count, const Sink& sink,
                         const OnChange& onChange) {
        const Rule& gauss = referenceRule(1, count);
        line.sortChanges(coincidenceIn(bundle));
        BundlePoint point{{}, line.signs};
        double start = 0;
        for (auto next = line.changes.begin();;) {
            const double end = next == line.changes.end() ? 1 : next->t;
            for (int i = 0; i < count; ++i) {
                const double t = start + gauss.points[i].x() * (end - start);
                for (int c = 0; c < bundle.count; ++c)
                    point.at[c] = line.from[c] + t * (line.to[c] - line.from[c]);
                point.weight = weight * gauss.weights[i] * (end - start);
                if (point.weight > 0)
                    sink(point);
            }
            if (next == line.changes.end())
                return;
            const auto last = std::find_if(next, line.changes.end(), [&](const auto& each) { return each.t != end; });
            onChange(std::span<const Line::Change>(next, last));
            for (; next != last; ++next)
                line.signs[next->restriction] = next->sign;
            start = end;
        }
    }

    void integrateSegment(const Bundle& bundle, const Sink& sink) const {
        Line line{{}, {}, std::vector<int>(bundle.restrictions.size()), {}};
        for (int c = 0; c < bundle.count; ++c) {
            line.from[c] = bundle.copies[c].corners[0];
            line.to[c] = bundle.copies[c].corners[1];
        }
        bool plain = bundle.count > 1;
        for (int k = 0; k < countOf(line.signs); ++k) {
            const Restriction& each = bundle.restrictions[k];
            line.signs[k] = each.sign;
            if (each.sign == changing)
                line.addStretches(k, signStretches(*each.levelSet, line.from[each.copy], line.to[each.copy],
                                                   each.isShadow ? 0 : 300));
            plain = plain && each.sign != changing && each.sign == line.signs[k - k % bundle.count];
        }
        emitLine(bundle, line, bundle.weight,
                 plain ? std::min(pointCount(bundle), accuracy_.across + 1) : pointCount(bundle), sink, [](auto) {});
    }

    /// Copy c of the bundle gives copies 2c and 2c + 1 of the base: where its lines start, and where they end. The
    /// restrictions are doubled likewise.
    Bundle baseOf(const Bundle& bundle, const Direction& direction) const {
        const Edge& edge = direction.edge;
        Bundle base{.count = 2 * bundle.count,
                    .copies = {},
                    .restrictions = {},
                    .weight = bundle.weight * bundle.dimension(),
                    .depth = bundle.depth,
                    .mostPoints = pointsAlong(bundle, direction.bend)};
        for (int c = 0; c < base.count; ++c) {
            Simplex simplex = bundle.copies[c / 2];
            if (c % 2 == 1)
                simplex.corners[edge.first] = simplex.corners[edge.second];
            base.copies[c] = simplex.without(edge.second);
        }
        base.restrictions.reserve(2 * bundle.restrictions.size());
        for (const Restriction& each : bundle.restrictions)
            for (const int end : {0, 1})
                base.restrictions.push_back({each.levelSet, 2 * each.copy + end, each.sign, each.ridge, each.isShadow});
        return base;
    }

    /// Where two sheets cross, the integral along a line has a kink. So the base is also divided at the shadow of each
    /// crossing. The result owns those shadows.
    static std::list<Shadow> addShadows(const Bundle& bundle, const Edge& edge, Bundle& base) {
        std::list<Shadow> shadows;
        const auto isSheet = [](const Restriction& each) { return each.sign == changing && !each.hasTwoSheets; };
        for (auto a = bundle.restrictions.begin(); a != bundle.restrictions.end(); ++a) {
            for (auto b = a + 1; b != bundle.restrictions.end() && isSheet(*a); ++b) {
                if (a->copy != b->copy || a->isShadow != b->isShadow || !isSheet(*b))
                    continue;
                const Shadow shadow(*a->levelSet, *b->levelSet, bundle.copies[a->copy].edge(edge.first, edge.second));
                if (shadow.changesSignOn(base.copies[2 * static_cast<std::size_t>(a->copy)]))
                    base.restrictions.push_back({&shadows.emplace_back(shadow), 2 * a->copy, changing, nullptr, true});
            }
        }
        return shadows;
    }

    /// Finds the changes of sign on the line from a point of the base.
    ///
    /// The signs at the ends of a line come from the base, where they are settled once for a whole region. A line that
    /// lies within rounding of a tangency then cannot disagree with its neighbours.
    static void layLine(const Bundle& bundle, const BundlePoint& foot, bool isMonotone, Line& line) {
        for (std::size_t c = 0; c < static_cast<std::size_t>(bundle.count); ++c) {
            line.from[c] = foot.at[2 * c];
            line.to[c] = foot.at[2 * c + 1];
        }
        line.changes.clear();
        for (std::size_t k = 0; k < line.signs.size(); ++k) {
            const Restriction& each = bundle.restrictions[k];
            const Point& start = line.from[each.copy];
            const Point& end = line.to[each.copy];
            const int atStart = foot.signs[2 * k];
            const int atEnd = foot.signs[2 * k + 1];
            if (each.sign == changing && (!isMonotone || each.hasTwoSheets)) {
                line.addStretches(static_cast<int>(k), signStretches(*each.levelSet, start, end, 0));
            } else if (atStart * atEnd < 0) {
                const Root root =
                    findRoot(*each.levelSet, start, end, each.levelSet->at(start), each.levelSet->at(end));
                line.signs[k] = atStart;
                line.changes.push_back({root.t, static_cast<int>(k), atEnd, root.sample.gradient});
            } else {
                line.signs[k] = atEnd != 0 ? atEnd : atStart;
            }
        }
    }

    /// Integrates along the parallel lines of a direction, one from each quadrature point of the base.
    void sweep(const Bundle& bundle, const Direction& direction, bool singular, const Sink& sink) {
        const Point along = bundle.copies[0].edge(direction.edge.first, direction.edge.second);
        const double length = along.norm();
        const int count = pointCount(bundle);
        const bool isMonotone = std::isfinite(direction.bend);
        const bool hasSheets = bundle.count == 1 && onSheet_;
        Bundle base = baseOf(bundle, direction);
        const std::list<Shadow> shadows = isMonotone ? addShadows(bundle, direction.edge, base) : std::list<Shadow>();
        Line line{{}, {}, std::vector<int>(bundle.restrictions.size()), {}};
        integrate(std::move(base), [&](const BundlePoint& foot) {
            const auto onChange = [&](std::span<const Line::Change> changes) {
                if (hasSheets && addSheetPoint(bundle, line, changes, along, foot.weight))
                    isSingular_ = isSingular_ || singular;
            };
            layLine(bundle, foot, isMonotone, line);
            if (hasSheets && (bundle.innerFaces >> direction.edge.second & 1U) != 0)
                addSheetInFace(bundle, line, foot, 0, -along);
            emitLine(bundle, line, foot.weight * (line.to[0] - line.from[0]).norm() / length, count, sink, onChange);
            if (hasSheets && (bundle.innerFaces >> direction.edge.first & 1U) != 0)
                addSheetInFace(bundle, line, foot, 1, along);
        });
    }

    /// A sheet that lies in an inner face belongs to the simplex on its negative side. `end` is 0 for the start of the
    /// line and 1 for its end, and the line's signs must be those that hold there.
    void addSheetInFace(const Bundle& bundle, const Line& line, const BundlePoint& foot, std::size_t end,
                        const Point& outwards) const {
        std::vector<Line::Change> changes;
        for (std::size_t k = 0; k < line.signs.size(); ++k)
            if (foot.signs[2 * k + end] == 0 && line.signs[k] != 0 &&
                bundle.restrictions[k].levelSet->at(foot.at[end] + 1e-3 * outwards).sign == -line.signs[k])
                changes.push_back({static_cast<double>(end), static_cast<int>(k), -line.signs[k]});
        if (!changes.empty() && changes.front().sign > 0)
            addSheetPoint(bundle, line, changes, outwards, foot.weight);
    }

    /// Adds the point at which some restrictions change sign together, and returns whether one crosses zero there.
    /// `along` is the edge along which the lines run, and weight / |edge| the measure across them.
    bool addSheetPoint(const Bundle& bundle, const Line& line, std::span<const Line::Change> changes,
                       const Point& along, double weight) const {
        const Line::Change& first = changes.front();
        if (first.sign * line.signs[first.restriction] >= 0)
            return false;
        const LevelSet& levelSet = *bundle.restrictions[first.restriction].levelSet;
        SheetCrossing crossing{line.from[0] + first.t * (line.to[0] - line.from[0]), {}, 0,
                               static_cast<std::size_t>(first.restriction),          {}, {}};
        const Point towardsPlus = first.sign * along;
        Point gradient = first.gradient ? *first.gradient : levelSet.at(crossing.at).gradient;
        if (!gradient.allFinite() || gradient.dot(towardsPlus) <= 0) // as for x^3, whose gradient vanishes with it
            gradient = levelSet.at(crossing.at + 1e-6 * towardsPlus).gradient;
        crossing.normal = std::isnormal(gradient.squaredNorm()) ? gradient.normalized() : gradient.stableNormalized();
        const double slope = crossing.normal.dot(towardsPlus);
        crossing.weight = weight / slope;
        crossing.behind = crossing.ahead = packed(line.signs);
        for (const Line::Change& change : changes)
            (first.sign > 0 ? crossing.ahead : crossing.behind).set(change.restriction, change.sign);
        if (slope > 1e-8 * towardsPlus.norm())
            onSheet_(crossing);
        return true;
    }

    const Accuracy& accuracy_;
    bool isInSpace_;
    SheetSink onSheet_;
    Cut* cut_;
    bool isSingular_ = false;
};

Bundle bundleOf(const Simplex& simplex, std::vector<Restriction> restrictions, unsigned innerFaces = 0) {
    return {.copies = {simplex},
            .restrictions = std::move(restrictions),
            .weight = simplex.measure(),
            .innerFaces = innerFaces};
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
    Cutter cutter(
        accuracy, simplex.dimension,
        [&](const SheetCrossing& point) { cut.interface.add(point.at, point.weight, point.normal); }, &cut);
    cutter.integrate(bundleOf(simplex, {{&levelSet}}, innerFaces), [&](const BundlePoint& point) {
        cut.pieces[sideOfSign(point.signs[0])].add(point.at[0], point.weight);
    });
    cut.singular = cut.singular || cutter.isSingular();
}

void cutConvex(const LevelSet& levelSet, Points corners, int dimension, const Accuracy& accuracy, Cut& cut) {
    const int parts = countOf(corners) - dimension;
    for (int k = 0; k < parts; ++k)
        cutSimplex(levelSet, {dimension, {corners[0], corners[k + 1], corners[k + 2], corners[dimension == 3 ? 3 : 0]}},
                   accuracy, cut, innerFacesOfFan(k, parts));
}

std::array<Rule, 3> cutFace(const LevelSet& levelSet, const Simplex& face, const Accuracy& accuracy) {
    std::array<Rule, 3> parts;
    Cutter(accuracy, face.dimension + 1).integrate(bundleOf(face, {{&levelSet}}), [&](const BundlePoint& point) {
        parts[point.signs[0] + 1].add(point.at[0], point.weight);
    });
    return parts;
}

bool cutByBranches(std::span<const Branch* const> branches, const Simplex& simplex, const Accuracy& accuracy,
                   unsigned innerFaces, const BandSink& onBand, const SheetSink& onSheet) {
    std::vector<Restriction> restrictions;
    restrictions.reserve(branches.size());
    for (const Branch* branch : branches)
        restrictions.push_back({branch->levelSet.get(), 0, changing, branch->ridge.get()});
    const int dimension = simplex.dimension + (onSheet ? 0 : 1);
    Accuracy eased = accuracy;
    // Kinks already part a tetrahedron into many small spans, each with a full Gauss rule, so a
    // sheet may bend further within one. This halves the points, for an error of 2e-6.
    if (dimension == 3 && onSheet)
        eased.bend = std::max(eased.bend, 1.0);
    Cutter cutter(eased, dimension, onSheet);
    cutter.integrate(bundleOf(simplex, std::move(restrictions), innerFaces),
                     [&](const BundlePoint& point) { onBand(packed(point.signs), point.at[0], point.weight); });
    return cutter.isSingular();
}

} // namespace ifelab
