#include "core/geometry/cutter.h"

#include "core/geometry/blended_cut.h"
#include "core/geometry/roots.h"

#include <functional>
#include <optional>

namespace ifelab {
namespace {

/// A tetrahedron leads to two triangles, and those to four segments.
constexpr int mostCopies = 4;
constexpr int changing = 2;
/// Simplices that one call may visit before it settles for a rule of low order.
constexpr std::size_t mostVisits = 600;
/// Simplices bisected this often are so small that few points serve.
constexpr int deep = 22;
/// A base only says where an integrand is not smooth, so its bisection stops here, if not before.
constexpr int deepestBase = 16;
/// A base bisected this often holds so little of its sheet that one point less loses no digit of the volume or area.
constexpr int narrowBase = 6;

using Signs = std::array<int, mostCopies>;

/// Several simplices in space that are images of one simplex, over which we integrate.
struct Bundle {
    int count = 1;
    std::array<Simplex, mostCopies> copies;
    Signs signs{changing, changing, changing, changing};
    double weight = 1;
    int depth = 0;
    unsigned innerFaces = 0;
    int mostPoints = mostGaussPoints; ///< in each direction

    int dimension() const { return copies[0].dimension; }
};

/// A quadrature point of a bundle: its image in each copy, and the sign of the region that it stands for.
struct Station {
    std::array<Point, mostCopies> at;
    Signs signs{};
    double weight = 0;
};

using Sink = std::function<void(const Station&)>;
using Edge = std::pair<int, int>;
constexpr std::array<Edge, 6> edges{{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

std::span<const Edge> edgesOf(const Simplex& simplex) {
    return std::span(edges).first(simplex.dimension * (simplex.dimension + 1) / 2);
}

/// What bounds and samples tell about the level set on one simplex.
struct Survey {
    int sign = changing;
    bool smooth = true;
    /// For each edge, the variation of the gradient over the slope along it; infinite unless that is proven monotone.
    std::array<double, 6> bend{};
    /// The slope along each edge over the steepest, by the samples alone.
    std::array<double, 6> steepness{};
};

int signByBounds(const Simplex& simplex, const Enclosure& bounds, std::span<const Sample> corners,
                 const Sample& centre) {
    const auto agrees = [&](const Sample& corner) { return corner.sign == centre.sign; };
    if (!std::all_of(corners.begin(), corners.end(), agrees))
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

Survey survey(const LevelSet& levelSet, const Simplex& simplex) {
    const Enclosure bounds = levelSet.over(Box::around(simplex.points()));
    const Sample centre = levelSet.at(simplex.centroid());
    std::array<Sample, 4> samples;
    const std::span<Sample> corners = std::span(samples).first(simplex.dimension + 1);
    for (std::size_t k = 0; k < corners.size(); ++k)
        corners[k] = levelSet.at(simplex.corners[k]);

    Survey result{signByBounds(simplex, bounds, corners, centre), !bounds.value.rough};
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
    /// With a cut, the rules go there, and the outermost sink is not called.
    Cutter(const LevelSet& levelSet, const Accuracy& accuracy, int spaceDimension, Cut* cut,
           std::optional<HessianBounds> hessian = {})
        : levelSet_(levelSet), accuracy_(accuracy), isInSpace_(spaceDimension == 3), cut_(cut),
          hessian_(std::move(hessian)) {}

    void integrate(const Bundle& whole, const Sink& sink) const {
        if (whole.dimension() == 1)
            return integrateSegment(whole, sink);
        const int deepest =
            whole.count == 1 ? whole.dimension() * accuracy_.depth : std::min(deepestBase, 4 * accuracy_.depth);
        std::vector<Bundle> queue; // of the parts, which go breadth first so that a shortage is spread evenly
        for (std::size_t next = 0; next <= queue.size(); ++next) {
            Bundle bundle = next == 0 ? whole : queue[next - 1];
            if (whole.count > 1 && bundle.depth >= whole.depth + narrowBase)
                bundle.mostPoints = std::max(2, accuracy_.along - 1);
            if (bundle.dimension() == 3 && addPlain(bundle))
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
    /// A part that has been halved d times can bear 2^d times the relative error. In space that matters: the few cells
    /// that the interface grazes would otherwise have more points than all the rest.
    double bendAllowedIn(const Bundle& bundle) const {
        if (!isInSpace_)
            return accuracy_.bend;
        constexpr double largest = 0.7; // beyond which the measured volumes and areas get worse
        const double eased = accuracy_.bend * std::exp2(bundle.depth / (2.0 * accuracy_.along));
        return std::max(accuracy_.bend, std::min(eased, largest));
    }

    /// A tetrahedron that the interface is proven to miss, or to cross in one sheet.
    bool addPlain(Bundle& bundle) const {
        const std::optional<TetrahedronBounds> bounds = TetrahedronBounds::of(levelSet_, bundle.copies[0]);
        Accuracy eased = accuracy_;
        eased.bend = bendAllowedIn(bundle);
        if (!bounds || !bounds->keepsSign())
            return bounds && cutByBlending(levelSet_, *bounds, eased, *cut_);
        bundle.signs[0] = bounds->atCorner(0).sign;
        addWhole(bundle);
        return true;
    }

    Direction choose(Bundle& bundle) const {
        std::array<double, 6> bend{};
        std::array<double, 6> steepness{1, 1, 1, 1, 1, 1};
        bool smooth = true;
        for (int c = 0; c < bundle.count; ++c) {
            if (bundle.signs[c] != changing)
                continue;
            const Survey found = survey(levelSet_, bundle.copies[c]);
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
        return depth == 0 ? mostGaussPoints : std::max(2, static_cast<int>(std::ceil(bits / depth - 0.5)));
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

    /// On a tetrahedron of one sign, Gauss-Jacobi points are as exact as lines are with one more in each direction. The
    /// small ones make use of that.
    void addWhole(const Bundle& bundle) const {
        const int count = pointCount(bundle) - (bundle.depth > 2 ? 1 : 0);
        cut_->pieces[sideOfSign(bundle.signs[0])].addMapped(referenceRule(3, count), bundle.copies[0]);
    }

    /// Gauss points between each two places where some copy changes sign.
    static void emitLine(const Bundle& bundle, const Station& ends, const Station& otherEnds,
                         const std::array<std::vector<Run>, mostCopies>& runs, int count, const Sink& sink) {
        const Rule& gauss = referenceRule(1, count);
        std::array<std::size_t, mostCopies> current{};
        for (double start = 0; start < 1;) {
            Station station;
            double end = 1;
            for (int c = 0; c < bundle.count; ++c) {
                while (runs[c][current[c]].end <= start)
                    ++current[c];
                end = std::min(end, runs[c][current[c]].end);
                station.signs[c] = runs[c][current[c]].sign;
            }
            for (int i = 0; i < count; ++i) {
                const double t = start + gauss.points[i].x() * (end - start);
                for (int c = 0; c < bundle.count; ++c)
                    station.at[c] = ends.at[c] + t * (otherEnds.at[c] - ends.at[c]);
                station.weight = ends.weight * gauss.weights[i] * (end - start);
                if (station.weight > 0)
                    sink(station);
            }
            start = end;
        }
    }

    /// The same for the simplex that is being cut, whose points need not pass through a sink.
    void addLine(const Point& from, const Point& line, double weight, const std::vector<Run>& runs, int count) const {
        const Rule& gauss = referenceRule(1, count);
        double start = 0;
        for (const auto& [end, sign] : runs) {
            Rule& piece = cut_->pieces[sideOfSign(sign)];
            for (int i = 0; i < count && end > start; ++i)
                if (const double share = weight * gauss.weights[i] * (end - start); share > 0)
                    piece.add(from + (start + gauss.points[i].x() * (end - start)) * line, share);
            start = std::max(start, end);
        }
    }

    void integrateSegment(const Bundle& bundle, const Sink& sink) const {
        Station from{{}, {}, bundle.weight};
        Station to;
        std::array<std::vector<Run>, mostCopies> runs;
        bool plain = bundle.count > 1;
        for (int c = 0; c < bundle.count; ++c) {
            from.at[c] = bundle.copies[c].corners[0];
            to.at[c] = bundle.copies[c].corners[1];
            runs[c] = bundle.signs[c] != changing ? std::vector<Run>{{1, bundle.signs[c]}}
                      : hessian_                  ? signRuns(levelSet_, from.at[c], to.at[c], *hessian_)
                                                  : signRuns(levelSet_, from.at[c], to.at[c]);
            plain = plain && bundle.signs[c] != changing && bundle.signs[c] == bundle.signs[0];
        }
        emitLine(bundle, from, to, runs,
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

    /// The signs at the ends of a line come from the base, where they are settled once for a whole region. A line that
    /// lies within rounding of a tangency then cannot disagree with its neighbours.
    static bool isCrossed(const Station& foot, std::size_t copy) {
        return foot.signs[2 * copy] * foot.signs[2 * copy + 1] < 0;
    }

    /// Of all the monotone lines that are crossed, foot by foot.
    std::vector<Root> crossingsOver(const std::vector<Station>& feet, std::size_t copies) const {
        std::array<std::vector<Point>, 2> ends;
        for (const Station& foot : feet)
            for (std::size_t end = 0; end < 2 * copies; ++end)
                if (isCrossed(foot, end / 2))
                    ends[end % 2].push_back(foot.at[end]);
        return findRoots(levelSet_, ends[0], ends[1]);
    }

    void sweep(const Bundle& bundle, const Direction& direction, bool singular, const Sink& sink) const {
        const double length = bundle.copies[0].edge(direction.edge.first, direction.edge.second).norm();
        const auto copies = static_cast<std::size_t>(bundle.count);
        const int count = pointCount(bundle);
        const bool isMonotone = std::isfinite(direction.bend);
        std::vector<Station> feet;
        feet.reserve(std::size_t{4} * accuracy_.along);
        integrate(baseOf(bundle, direction), [&](const Station& foot) { feet.push_back(foot); });
        const std::vector<Root> crossings = isMonotone ? crossingsOver(feet, copies) : std::vector<Root>();
        std::array<std::vector<Run>, mostCopies> runs;
        for (const Root* next = crossings.data(); const Station& foot : feet) {
            Station from;
            Station to;
            const Root* crossing = nullptr;
            for (std::size_t c = 0; c < copies; ++c) {
                from.at[c] = foot.at[2 * c];
                to.at[c] = foot.at[2 * c + 1];
                crossing = isMonotone && isCrossed(foot, c) ? next++ : nullptr;
                if (crossing != nullptr)
                    runs[c] = {{crossing->t, foot.signs[2 * c]}, {1, foot.signs[2 * c + 1]}};
                else if (isMonotone || bundle.signs[c] != changing)
                    runs[c] = {{1, foot.signs[2 * c + (foot.signs[2 * c + 1] != 0 ? 1 : 0)]}};
                else
                    runs[c] = signRuns(levelSet_, from.at[c], to.at[c], 0);
            }
            from.weight = foot.weight * (to.at[0] - from.at[0]).norm() / length;
            if (bundle.count > 1 || cut_ == nullptr) {
                emitLine(bundle, from, to, runs, count, sink);
                continue;
            }
            addLine(from.at[0], to.at[0] - from.at[0], from.weight, runs[0], count);
            if (addCrossings(bundle, direction.edge, foot, runs[0], crossing) && singular)
                cut_->singular = true;
        }
    }

    /// Adds the points of the interface on one line, and returns whether it has any. `known` is null, or the only one.
    bool addCrossings(const Bundle& bundle, const Edge& edge, const Station& foot, const std::vector<Run>& runs,
                      const Root* known) const {
        const Point along = bundle.copies[0].edge(edge.first, edge.second);
        bool hasAny = false;
        const auto add = [&](double t, int rising) {
            const Point point = foot.at[0] + t * (foot.at[1] - foot.at[0]);
            addInterfacePoint(point, (known != nullptr ? known->sample : levelSet_.at(point)).gradient, rising * along,
                              foot.weight);
            hasAny = true;
        };
        for (std::size_t k = 0; k + 1 < runs.size(); ++k)
            if (runs[k].sign * runs[k + 1].sign < 0)
                add(runs[k].end, runs[k + 1].sign);
        if (foot.signs[0] == 0 && runs.front().sign < 0 && (bundle.innerFaces >> edge.second & 1U) != 0 &&
            plusBeyond(foot.at[0], -along))
            add(0, -1);
        if (foot.signs[1] == 0 && runs.back().sign < 0 && (bundle.innerFaces >> edge.first & 1U) != 0 &&
            plusBeyond(foot.at[1], along))
            add(1, 1);
        return hasAny;
    }

    bool plusBeyond(const Point& point, const Point& direction) const {
        return levelSet_.at(point + 1e-3 * direction).sign > 0;
    }

    /// `towardsPlus` is the edge along which the lines run, and weight / |edge| the measure across them.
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
    std::optional<HessianBounds> hessian_; ///< over all that is integrated
};

Bundle bundleOf(const Simplex& simplex, unsigned innerFaces = 0) {
    return {.copies = {simplex}, .weight = simplex.measure(), .innerFaces = innerFaces};
}

} // namespace

Accuracy Accuracy::forDegree(int degree, int dimension) {
    if (dimension == 3)
        return {degree + 2, degree + 2, degree == 1 ? 0.5 : 0.3, 4, degree + 3};
    return {degree + 2, degree + 4, 0.25};
}

int provenSign(const LevelSet& levelSet, const Simplex& simplex, int halvings) {
    const int atFirst = levelSet.signAtAll(simplex.points());
    if (atFirst == 0)
        return 0;
    if (simplex.dimension == 3)
        if (const auto bounds = TetrahedronBounds::of(levelSet, simplex); bounds && bounds->keepsSign())
            return atFirst;
    const int sign = survey(levelSet, simplex).sign;
    if (sign != changing || halvings == 0)
        return sign == changing ? 0 : sign;
    const auto agreesAllOver = [&](const Simplex& half) { return provenSign(levelSet, half, halvings - 1) == atFirst; };
    return std::ranges::all_of(simplex.halves(), agreesAllOver) ? atFirst : 0;
}

void cutSimplex(const LevelSet& levelSet, const Simplex& simplex, const Accuracy& accuracy, Cut& cut,
                unsigned innerFaces) {
    const std::size_t lines = std::size_t{2} * accuracy.along; // as a typical cut of a triangle has
    cut.interface.reserve(lines, true);
    for (Rule& piece : cut.pieces)
        piece.reserve(lines * accuracy.across, false);
    Cutter(levelSet, accuracy, simplex.dimension, &cut,
           simplex.dimension == 3 ? levelSet.hessianOver(Box::around(simplex.points())) : std::nullopt)
        .integrate(bundleOf(simplex, innerFaces), {});
}

std::array<Rule, 3> cutFace(const LevelSet& levelSet, const Simplex& face, const Accuracy& accuracy) {
    std::array<Rule, 3> parts;
    Cutter(levelSet, accuracy, face.dimension + 1, nullptr).integrate(bundleOf(face), [&](const Station& station) {
        parts[station.signs[0] + 1].add(station.at[0], station.weight);
    });
    return parts;
}

} // namespace ifelab
