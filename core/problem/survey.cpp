#include "core/problem/survey.h"

#include "core/formula/singularities.h"

namespace ifelab {
namespace {

constexpr int mostBisections = 20'000;

/// The errors allowed and those warned of, as shares of the integral of |f|. Errors across a break are many and of
/// either sign, so they add up as squares.
constexpr double smoothTolerance = 1e-6;
constexpr double smoothAlarm = 1e-3;
constexpr double brokenTolerance = 1e-3;
constexpr double brokenAlarm = 2e-2;

/// A simplex in a cell, and what was measured on it.
struct Part {
    Simplex simplex;
    Id cell = none;
    bool broken = false;
    double uncertainty = 0; ///< how far its integral may be out
    double mass = 0;        ///< the integral of |f|
    double peak = 0;

    double urgency() const { return uncertainty / (broken ? 30 * brokenTolerance : smoothTolerance); }
    bool operator<(const Part& other) const { return urgency() < other.urgency(); }
};

/// Measures a datum on simplices.
class Surveyor {
public:
    Surveyor(const Problem& problem, const Field& datum, const CutMesh& geometry, Side side)
        : problem_(problem), geometry_(geometry), datum_(datum), side_(side) {}

    bool mayBeSteep(const Box& box) const {
        if (datum_.steepnessOver(box) == Steepness::Gentle)
            return false;
        return problem_.partition->sideOver(box).value_or(side_) == side_;
    }

    /// Estimates the integral of |f| outside the suspect cells. A source that is derived from a solution may be mere
    /// rounding, so the flux of that solution counts too.
    double background(const std::vector<Id>& suspects) const {
        std::vector<Point> points = scatteredIn(problem_.box, 64);
        const double weight = problem_.box.extent().head(problem_.dimension).prod() / countOf(points);
        double sum = 0;
        if (datum_.key().ends_with("exact")) {
            const Matrix jets = problem_.exactWithGradient[side_].unchecked(points);
            const Vector fluxes = problem_.materials[side_].flux(points, jets).rowwise().norm();
            sum += ownOnly(fluxes, points, true).sum() / problem_.box.longestSide();
        }
        std::erase_if(points, [&](const Point& point) {
            return std::binary_search(suspects.begin(), suspects.end(), geometry_.mesh().locate(point));
        });
        return weight * (sum + ownOnly(datum_.unchecked(points), points, true).cwiseAbs().sum());
    }

    Part measured(const Simplex& simplex, Id cell) const {
        Rule rule = simplexRule(simplex, 3);
        const Id whole = rule.size();
        const Box box = Box::around(simplex.points());
        const Steepness steepness = datum_.steepnessOver(box);
        for (const Simplex& half : simplex.halves())
            if (steepness != Steepness::Gentle)
                rule.append(simplexRule(half, 3));
        const Vector raw = whereDefined(datum_.unchecked(rule.points));
        const Vector own = ownOnly(raw, rule.points, geometry_.isCut(cell));
        Part part{simplex, cell, steepness == Steepness::Broken};
        part.mass = own.head(whole).cwiseAbs().dot(asVector(rule.weights).head(whole));
        part.peak = own.cwiseAbs().maxCoeff();
        const auto isForeign = [&] {
            const Partition::Contents contents = problem_.partition->contentsOf(simplex.points(), false);
            return contents.branches.empty() && contents.side != side_;
        };
        if (steepness == Steepness::Gentle || (geometry_.isCut(cell) && isForeign()))
            return part;

        const Vector weighted = raw.cwiseProduct(asVector(rule.weights));
        part.uncertainty = std::abs(2 * weighted.head(whole).sum() - weighted.sum());
        if (const double width = 2 * datum_.boundsOver(box).radius();
            steepness != Steepness::Singular && std::isfinite(width))
            part.uncertainty = std::max(part.uncertainty, simplex.measure() * width);
        return part;
    }

private:
    Vector ownOnly(Vector values, Points points, bool mixed) const {
        for (Id i = 0; i < values.size(); ++i)
            if (!std::isfinite(values[i]) || (mixed && problem_.partition->sideAt(points[i]) != side_))
                values[i] = 0;
        return values;
    }

    const Problem& problem_;
    const CutMesh& geometry_;
    const Field& datum_;
    Side side_;
};

/// Sums over all the parts. The largest uncertainties are taken off again, so the sums need the extra digits.
struct Totals {
    long double mass = 0;
    long double smoothUncertainty = 0;
    long double brokenSquares = 0;

    void add(const Part& part, long double sign) {
        mass += sign * part.mass;
        (part.broken ? brokenSquares : smoothUncertainty) +=
            sign * part.uncertainty * (part.broken ? part.uncertainty : 1);
    }
    bool exceed(double smooth, double broken) const {
        return smoothUncertainty > smooth * mass || brokenSquares > broken * broken * mass * mass;
    }
};

/// Returns the highest of the parts, if the datum fills only a small share of the cells that it matters in.
const Part* spikeOf(const std::vector<Part>& parts, const Mesh& mesh, double total) {
    std::map<Id, double> peaks;
    double mass = 0;
    for (const Part& part : parts) {
        peaks[part.cell] = std::max(peaks[part.cell], part.peak);
        mass += part.mass;
    }
    double filled = 0;
    for (const auto& [cell, peak] : peaks)
        filled += peak * mesh.measure(cell);
    if (mass <= 0.01 * total || mass > std::pow(0.33, mesh.dimension()) * filled)
        return nullptr;
    return &*std::max_element(parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a.peak < b.peak; });
}

} // namespace

Survey::Survey(const Problem& problem, const Material::Datum& surveyed, const CutMesh& geometry, Side side,
               const Control& control)
    : datum(*surveyed.field), noun(surveyed.noun) {
    const Mesh& mesh = geometry.mesh();
    const Surveyor surveyor(problem, datum, geometry, side);
    if (!surveyor.mayBeSteep(problem.box))
        return;
    const auto mayBeSteep = [&](const Box& box) {
        control.check();
        return surveyor.mayBeSteep(box);
    };
    std::vector<Id> suspects = mesh.cellsWhere(mayBeSteep, control);
    std::erase_if(suspects, [&](Id cell) { return !geometry.has(cell, side); });
    if (suspects.empty())
        return;
    std::vector<Part> wholes;
    for (const Id cell : suspects)
        for (int k = 0; k < mesh.partCount(cell); ++k)
            wholes.push_back({mesh.part(cell, k), cell});
    forEach(countOf(wholes), 4, control,
            [&](Id k) { wholes[k] = surveyor.measured(wholes[k].simplex, wholes[k].cell); });
    std::vector<Part> heap;
    Totals totals{surveyor.background(suspects)};
    const auto add = [&](const Part& part) {
        totals.add(heap.emplace_back(part), 1);
        std::push_heap(heap.begin(), heap.end());
    };
    std::ranges::for_each(wholes, add);
    for (int step = 0; step < mostBisections && totals.exceed(smoothTolerance, brokenTolerance) &&
                       heap.front().simplex.diameter() > 1e4 * problem.levelSet->tolerance();
         ++step) {
        control.check();
        std::pop_heap(heap.begin(), heap.end());
        const Part worst = heap.back();
        heap.pop_back();
        totals.add(worst, -1);
        halved.insert(worst.simplex.key());
        for (const Simplex& half : worst.simplex.halves())
            add(surveyor.measured(half, worst.cell));
    }

    for (const Part& part : heap) {
        const bool isWhole = part.simplex.measure() > 0.99 * mesh.measure(part.cell);
        if (!isWhole || (part.broken && !geometry.isCut(part.cell))) // a whole cut cell has its rule already
            cells.insert(part.cell);
    }
    const bool failed = totals.exceed(smoothAlarm, brokenAlarm);
    if (const Part* worst = failed ? &heap.front() : spikeOf(heap, mesh, static_cast<double>(totals.mass))) {
        const double step = std::pow(10, std::floor(std::log10(mesh.size(worst->cell) / 10)));
        const Place place{(worst->simplex.centroid() / step).array().round() * step, problem.dimension};
        warning.emplace("rough-data", datum.key(),
                        "Near " + place.text() + " " + noun +
                            (failed ? " is too narrow or too singular to be integrated well."
                                    : " is narrower than the mesh. Its total is right, but the solution "
                                      "cannot follow it there."),
                        failed ? "Widen it." : "Widen it, or raise mesh.n.",
                        failed ? Help{place, {}} : Help{place, {{Remedy::FinerMesh}}});
    }
}

} // namespace ifelab
