#include "core/problem/load_parts.h"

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

} // namespace

/// A simplex in a cell, and what was measured on it.
struct LoadParts::Part {
    Simplex simplex;
    Id cell = none;
    bool broken = false;
    double uncertainty = 0; ///< how far its integral may be out
    double mass = 0;        ///< the integral of |f|
    double peak = 0;

    double urgency() const { return uncertainty / (broken ? 30 * brokenTolerance : smoothTolerance); }
    bool operator<(const Part& other) const { return urgency() < other.urgency(); }
};

namespace {

using Part = LoadParts::Part;

class SourceSurvey {
public:
    SourceSurvey(const Problem& problem, const Field& source, const CutMesh& geometry, Side side)
        : problem_(problem), geometry_(geometry), source_(source), side_(side) {}

    bool mayBeSteep(const Box& box) const {
        if (source_.steepnessOver(box) == Steepness::Gentle)
            return false;
        const Interval phi = problem_.levelSet->over(box).value;
        return !(side_ == Minus ? phi.low > 0 : phi.high < 0);
    }

    /// About the integral of |f| where it is gentle. A source derived from a solution may be mere rounding, so it is
    /// measured against that solution too.
    double background(const std::vector<Id>& suspects) const {
        std::vector<Point> points = scatteredIn(problem_.box, 64);
        const double weight = problem_.box.extent().head(problem_.dimension).prod() / countOf(points);
        double sum = 0;
        if (source_.key().ends_with("exact")) {
            const Matrix slopes = problem_.exactWithGradient[side_].unchecked(points).rightCols(problem_.dimension);
            const Vector fluxes = slopes.rowwise().norm().cwiseProduct(problem_.beta[side_].unchecked(points).col(0));
            sum += ownOnly(fluxes, points, true).sum() / problem_.box.longestSide();
        }
        std::erase_if(points, [&](const Point& point) {
            return std::binary_search(suspects.begin(), suspects.end(), geometry_.mesh().locate(point));
        });
        return weight * (sum + ownOnly(source_.unchecked(points), points, true).cwiseAbs().sum());
    }

    Part measured(const Simplex& simplex, Id cell) const {
        Rule rule = simplexRule(simplex, 3);
        const Id whole = rule.size();
        const Box box = Box::around(simplex.points());
        const Steepness steepness = source_.steepnessOver(box);
        for (const Simplex& half : simplex.halves())
            if (steepness != Steepness::Gentle)
                rule.append(simplexRule(half, 3));
        const Vector raw =
            source_.unchecked(rule.points).unaryExpr([](double f) { return std::isfinite(f) ? f : 0.0; });
        const Vector own = ownOnly(raw, rule.points, geometry_.isCut(cell));
        Part part{simplex, cell, steepness == Steepness::Broken};
        part.mass = own.head(whole).cwiseAbs().dot(asVector(rule.weights).head(whole));
        part.peak = own.cwiseAbs().maxCoeff();
        const bool foreign =
            geometry_.isCut(cell) && provenSign(*problem_.levelSet, simplex) == (side_ == Minus ? 1 : -1);
        if (steepness == Steepness::Gentle || foreign)
            return part;

        const Vector weighted = raw.cwiseProduct(asVector(rule.weights));
        part.uncertainty = std::abs(2 * weighted.head(whole).sum() - weighted.sum());
        if (const double width = 2 * source_.boundsOver(box).radius();
            steepness != Steepness::Singular && std::isfinite(width))
            part.uncertainty = std::max(part.uncertainty, simplex.measure() * width);
        return part;
    }

private:
    Vector ownOnly(Vector values, Points points, bool mixed) const {
        for (Id i = 0; i < values.size(); ++i)
            if (!std::isfinite(values[i]) || (mixed && problem_.levelSet->sideAt(points[i]) != side_))
                values[i] = 0;
        return values;
    }

    const Problem& problem_;
    const CutMesh& geometry_;
    const Field& source_;
    Side side_;
};

/// Over all the parts. The largest uncertainties are taken off again, so they need the extra digits.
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

/// The highest of the parts, if the source fills only a small share of the cells that it matters in.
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

LoadParts::LoadParts(const Problem& problem, const Field& datum, std::string noun, const CutMesh& geometry, Side side,
                     const Control& control)
    : source_(datum), noun_(std::move(noun)), side_(side) {
    const SourceSurvey survey(problem, datum, geometry, side);
    if (datum.constant() || !survey.mayBeSteep(problem.box))
        return;
    suspects_ = geometry.mesh().cellsWhere(
        [&](const Box& box) {
            control.check();
            return survey.mayBeSteep(box);
        },
        control);
    divideSuspects(problem, geometry, nullptr, control);
}

LoadParts::LoadParts(const LoadParts& coarser, std::span<const Id> ancestors, const Problem& problem,
                     const CutMesh& geometry, const Control& control)
    : source_(coarser.source_), noun_(coarser.noun_), side_(coarser.side_) {
    const SourceSurvey survey(problem, source_, geometry, side_);
    for (Id cell = 0; cell < countOf(ancestors); ++cell)
        if (std::ranges::binary_search(coarser.suspects_, ancestors[cell]))
            suspects_.push_back(cell);
    forEach(countOf(suspects_), 8, control, [&](Id k) {
        const Id cell = suspects_[k]; // the parts of a cell that was halved follow one another
        const bool isNew = (cell > 0 && ancestors[cell - 1] == ancestors[cell]) ||
                           (cell + 1 < countOf(ancestors) && ancestors[cell + 1] == ancestors[cell]);
        if (isNew && !survey.mayBeSteep(geometry.mesh().bounds(cell)))
            suspects_[k] = none;
    });
    std::erase(suspects_, none);
    divideSuspects(problem, geometry, coarser.findings_.get(), control);
}

void LoadParts::divideSuspects(const Problem& problem, const CutMesh& geometry, const Findings* earlier,
                               const Control& control) {
    const Mesh& mesh = geometry.mesh();
    const SourceSurvey survey(problem, source_, geometry, side_);
    std::vector<Id> cells = suspects_;
    std::erase_if(cells, [&](Id cell) { return !geometry.has(cell, side_); });
    if (cells.empty())
        return;

    std::vector<Part> heap;
    Totals totals{survey.background(cells)};
    const auto findings = std::make_shared<Findings>();
    findings_ = findings;
    const auto measured = [&](const Simplex& simplex, Id cell) {
        if (earlier == nullptr || !earlier->contains(simplex.key()))
            return survey.measured(simplex, cell);
        Part part = earlier->at(simplex.key());
        part.cell = cell;
        return part;
    };
    const auto add = [&](const Part& part) {
        if (problem.isRefined)
            findings->emplace(part.simplex.key(), part);
        totals.add(heap.emplace_back(part), 1);
        std::push_heap(heap.begin(), heap.end());
    };
    std::vector<Part> wholes;
    for (const Id cell : cells)
        for (int k = 0; k < mesh.partCount(cell); ++k)
            wholes.push_back({mesh.part(cell, k), cell});
    forEach(countOf(wholes), 4, control, [&](Id k) { wholes[k] = measured(wholes[k].simplex, wholes[k].cell); });
    std::ranges::for_each(wholes, add);
    for (int step = 0; step < mostBisections && totals.exceed(smoothTolerance, brokenTolerance) &&
                       heap.front().simplex.diameter() > 1e4 * problem.levelSet->tolerance();
         ++step) {
        control.check();
        std::pop_heap(heap.begin(), heap.end());
        const Part worst = heap.back();
        heap.pop_back();
        totals.add(worst, -1);
        halved_.insert(worst.simplex.key());
        for (const Simplex& half : worst.simplex.halves())
            add(measured(half, worst.cell));
    }

    for (const Part& part : heap) {
        const bool isWhole = part.simplex.measure() > 0.99 * mesh.measure(part.cell);
        if (!isWhole || (part.broken && !geometry.isCut(part.cell))) // a whole cut cell has its rule already
            cells_.insert(part.cell);
    }
    const bool failed = totals.exceed(smoothAlarm, brokenAlarm);
    if (const Part* worst = failed ? &heap.front() : spikeOf(heap, mesh, static_cast<double>(totals.mass))) {
        const double step = std::pow(10, std::floor(std::log10(mesh.size(worst->cell) / 10)));
        const Place place{(worst->simplex.centroid() / step).array().round() * step, problem.dimension};
        warning_.emplace("rough-data", source_.key(),
                         "Near " + place.text() + " " + noun_ +
                             (failed ? " is too narrow or too singular to be integrated well."
                                     : " is narrower than the mesh. Its total is right, but the solution "
                                       "cannot follow it there."),
                         failed ? "Widen it." : "Widen it, or raise mesh.n.",
                         failed ? Help{place, {}} : Help{place, {{Remedy::FinerMesh}}});
    }
}

} // namespace ifelab
