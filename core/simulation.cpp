// The public interface, over the internal stages.

#include "core/analysis/errors.h"
#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/assembly/assemble.h"
#include "core/editing/unused_settings.h"
#include "core/runtime/machine.h"
#include "core/scene/examples.h"
#include "core/solution/evolution.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

/// Runs work on no more threads than the machine has room for, and turns a lack of memory into an Error.
template <class Work>
auto withinLimits(const Work& work) {
    std::optional<decltype(work())> result;
    try {
        withThreads(affordableThreads(), [&] { result = work(); });
    } catch (const std::bad_alloc&) {
        throw tooLarge("the memory ran out");
    }
    return std::move(*result);
}

template <class Range>
std::vector<Position> positionsOf(const Range& points) {
    std::vector<Position> positions;
    positions.reserve(points.size());
    for (const Point& point : points)
        positions.push_back({point.x(), point.y(), point.z()});
    return positions;
}

} // namespace

const char* version() {
    return IFELAB_VERSION;
}

std::vector<std::string> examples() {
    std::vector<std::string> names;
    for (const BuiltIn& example : builtIns("examples"))
        names.push_back(example.name);
    return names;
}

struct Stopper::State {
    std::stop_source source;

    Control control() const { return {source.get_token(), {}}; }
};

Stopper::Stopper() : state_(std::make_shared<State>()) {}

void Stopper::stop() const {
    state_->source.request_stop();
}

struct Basis::Data : Inspection {
    using Inspection::Inspection;
};

Basis::Basis(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

std::size_t Basis::cell() const {
    return data_->cell();
}

bool Basis::isCut() const {
    return data_->isCut();
}

std::vector<Position> Basis::vertices() const {
    return positionsOf(data_->geometry().mesh().corners(data_->cell()));
}

std::vector<Position> Basis::nodes() const {
    return positionsOf(data_->nodes());
}

double Basis::conditionNumber() const {
    return data_->construction().conditionNumber;
}

std::vector<Probe> Basis::evaluate(const std::vector<Position>& points, const Stopper& stopper) const {
    const std::size_t functions = data_->functionCount();
    return withinLimits([&] {
        std::vector<Probe> probes(points.size() * functions);
        forEach(countOf(points), 1024, stopper.state_->control(), [&](Id k) {
            const Point point(points[k].data());
            if (!point.allFinite())
                throw badInput("points", "point " + std::to_string(k) + " has a coordinate that is not finite.");
            const int piece = data_->geometry().pieceAt(data_->cell(), point);
            const Side side = data_->sideOf(piece);
            Matrix jets = data_->jets(piece, point);
            if (data_->geometry().partition().isVoid(side))
                jets.setConstant(std::numeric_limits<double>::quiet_NaN());
            for (Id function = 0; function < jets.cols(); ++function)
                probes[k * functions + function] = {side == Minus,
                                                    jets(0, function),
                                                    {jets(1, function), jets(2, function), jets(3, function)},
                                                    isRegion(side) ? side - 2 : -1};
        });
        return probes;
    });
}

struct Simulation::Data {
    std::optional<Evolution> evolution;
    std::shared_ptr<const Solution> solution;
    std::vector<RefinementStep> refinement;
    std::vector<Warning> warnings{solution->warnings.begin(), solution->warnings.end()};
};

Simulation::Simulation(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Simulation Simulation::load(const std::string& fileOrExample, const std::vector<std::string>& settings,
                            const Options& options) {
    return fromText(fileOrBuiltIn(fileOrExample, "examples"), settings, options);
}

Simulation Simulation::fromText(const std::string& toml, const std::vector<std::string>& settings,
                                const Options& options) {
    return Simulation(withinLimits([&] {
        const std::vector<Setting> parsed = parseSettings(settings);
        const Scene scene = sceneFromText(toml, parsed);
        const Control control = options.stopper.state_->control();
        std::vector<RefinementStep> steps;
        const OnMesh record = recordingIn(steps, control);
        const std::optional<Evolution> evolution =
            scene.time ? std::optional(solveInTime(scene, options.step, control, record)) : std::nullopt;
        const std::shared_ptr<const Solution> solution =
            evolution ? evolution->solution()
                      : std::make_shared<const Solution>(
                            refine(solve(makeModel(scene, control), control), control, record, options.step));
        Data data{evolution, solution, std::move(steps)};
        std::ranges::copy(unusedSettingWarnings(scene, parsed), std::back_inserter(data.warnings));
        return std::make_shared<const Data>(std::move(data));
    }));
}

std::optional<Simulation> Simulation::next(const Stopper& stopper) const {
    if (!data_->evolution || data_->evolution->hasEnded())
        return std::nullopt;
    return Simulation(withinLimits([&] {
        Evolution evolution = *data_->evolution;
        evolution.advance(stopper.state_->control());
        evolution.addEstimate(stopper.state_->control());
        return std::make_shared<const Data>(Data{evolution, evolution.solution(), data_->refinement});
    }));
}

int Simulation::dimension() const {
    return data_->solution->model.problem().dimension;
}

std::optional<double> Simulation::time() const {
    return data_->evolution ? std::optional(data_->evolution->time()) : std::nullopt;
}

std::size_t Simulation::unknowns() const {
    return data_->solution->space().unknownCount();
}

Probe Simulation::evaluate(double x, double y, double z) const {
    return data_->solution->probe({x, y, z});
}

std::vector<Probe> Simulation::evaluate(const std::vector<Position>& points, const Stopper& stopper) const {
    return withinLimits([&] {
        std::vector<Probe> probes(points.size());
        forEach(countOf(points), 1024, stopper.state_->control(),
                [&](Id k) { probes[k] = data_->solution->probe(Point(points[k].data()), "points"); });
        return probes;
    });
}

std::optional<ErrorNorms> Simulation::errors(const Stopper& stopper) const {
    const ReferenceSolution reference = exactSolutionOf(data_->solution->model.setup.problem);
    if (!reference)
        return std::nullopt;
    return withinLimits([&] { return measureErrors(*data_->solution, reference, stopper.state_->control()).norms; });
}

std::optional<ErrorEstimate> Simulation::estimate() const {
    const Estimate* found = data_->solution->estimate.get();
    return found != nullptr ? std::optional<ErrorEstimate>(*found) : std::nullopt;
}

std::optional<Heat> Simulation::heat() const {
    return data_->evolution ? std::optional(withinLimits([&] { return data_->evolution->heat(); })) : std::nullopt;
}

int Simulation::stepsTaken() const {
    return data_->evolution ? data_->evolution->stepsTaken() : 0;
}

const std::vector<RefinementStep>& Simulation::refinement() const {
    return data_->refinement;
}

Outflow Simulation::outflow(const Stopper& stopper) const {
    return withinLimits([&] { return outflowOf(*data_->solution, stopper.state_->control()); });
}

std::vector<RegionSummary> Simulation::regions() const {
    const Model& model = data_->solution->model;
    const Measures measures = measuresOf(model.geometry());
    std::vector<RegionSummary> all;
    for (const Region& region : model.scene.regions)
        all.push_back({region.name, region.data.isVoid, measures.sides[sideOfRegion(all.size())]});
    return all;
}

const std::vector<Warning>& Simulation::warnings() const {
    return data_->warnings;
}

System Simulation::system(const Stopper& stopper) const {
    return withinLimits([&] {
        LinearSystem assembled = systemOf(*data_->solution, stopper.state_->control());
        SparseMatrix matrix = assembled.matrix.expanded();
        return System{std::move(matrix.pattern.starts),
                      std::move(matrix.pattern.items),
                      std::move(matrix.values),
                      {assembled.rightHandSide.begin(), assembled.rightHandSide.end()}};
    });
}

std::vector<double> Simulation::coefficients() const {
    const double* first = data_->solution->values.data();
    return {first, first + unknowns()};
}

Basis Simulation::basis(double x, double y, double z) const {
    const Id cell = cellAt(data_->solution->model, {x, y, z}, "point");
    return Basis(withinLimits([&] { return std::make_shared<const Basis::Data>(data_->solution, cell); }));
}

} // namespace ifelab
