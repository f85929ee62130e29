#include "core/solution/stepper.h"

#include "core/assembly/assemble.h"
#include "core/base/text.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/earlier_state.h"
#include "core/solution/interpolation.h"
#include "core/solution/solver_report.h"
#include "core/solution/tolerance.h"

namespace ifelab {
namespace {

/// The weights with which the polynomial through the states at the ends of these steps, and at the start of the last,
/// gives its value at `offset` from the newest.
std::vector<double> lagrangeWeights(std::span<const Step> steps, double offset) {
    std::vector<double> nodes{0};
    for (const Step& step : steps)
        nodes.push_back(nodes.back() - step.length);
    std::vector<double> weights(nodes.size(), 1);
    for (std::size_t k = 0; k < nodes.size(); ++k)
        for (std::size_t other = 0; other < nodes.size(); ++other)
            weights[k] *= other == k ? 1 : (offset - nodes[other]) / (nodes[k] - nodes[other]);
    return weights;
}

std::string dateOf(double time) {
    return " This was at t = " + roundedText(time) + ".";
}

bool hasJumps(const Model& model) {
    return model.setup.needs.valueJump || model.setup.needs.fluxJump;
}

bool hasCode(const std::vector<Notice>& warnings, const std::string& code) {
    return std::ranges::any_of(warnings, [&](const Notice& each) { return each.code == code; });
}

} // namespace

/// The solver of a matrix that later steps of the same length will have too.
struct Stepper::Kept {
    Kept(LinearSystem system, const Solution& solution, LinearSolver::Use use, const Control& control)
        : inertia(solution.discretisation.equation.inertia),
          solver(std::move(system.matrix), std::move(system.wallCoupling), solution.discretisation,
                 factsOf(solution.model.problem(), solution.discretisation.form), use, control),
          load(std::move(system.rightHandSide)) {}

    double inertia;
    LinearSolver solver;
    Vector load; ///< without the earlier states and the source
};

Stepper::Stepper(const Scene& scene, std::shared_ptr<const Mesh> mesh, const Control& control)
    : scene_(std::make_shared<const Scene>(scene)),
      initial_(std::make_shared<const Solution>(initialState(makeModel(scene, control, {}, std::move(mesh)), control))),
      states_{initial_} {}

void Stepper::changeScene(const Scene& scene) {
    scene_ = std::make_shared<const Scene>(scene);
    kept_.clear();
    ahead_.reset();
    earlierWarnings_.clear();
    isChanged_ = true;
}

std::vector<Step> Stepper::stepsUpTo(Step step) const {
    // After a far shorter step, extrapolating to the state one step back would magnify its errors.
    step.restarts = step.restarts || steps_.empty() || step.length > 4 * steps_.front().length;
    std::vector<Step> steps{step};
    for (std::size_t k = 0; k < std::min<std::size_t>(steps_.size(), 2) && !steps.back().restarts; ++k)
        steps.push_back(steps_[k]);
    return steps;
}

std::vector<double> Stepper::rateWeightsOf(const std::vector<Step>& steps) const {
    const double length = steps.front().length;
    if (steps.size() == 1 || scene_->time->scheme == TimeScheme::Euler)
        return {1 / length, -1 / length};
    std::vector<double> weights{1.5 / length};
    for (const double weight : lagrangeWeights(std::span(steps).subspan(1), -length))
        weights.push_back(0.5 * weight / length);
    weights[1] -= 2 / length;
    if (weights.back() == 0)
        weights.pop_back();
    return weights;
}

Moment Stepper::momentOf(const std::vector<Step>& steps) const {
    const std::vector<double> weights = rateWeightsOf(steps);
    Moment moment{steps.front().time};
    double sum = 0;
    for (std::size_t k = 0; k + 1 < weights.size(); ++k) {
        sum += weights[k];
        const double from = steps[k].time - steps[k].length;
        moment.spans.push_back(
            {from < TimeBounds::blur * steps[k].time ? 0 : from, steps[k].time, sum * steps[k].length});
    }
    return moment;
}

Density Stepper::sumOfStates(std::size_t first, std::span<const double> weights, const Solution& later,
                             const Control& control) const {
    std::vector<std::pair<double, std::shared_ptr<const EarlierState>>> terms;
    for (std::size_t k = 0; k < weights.size(); ++k)
        if (weights[k] != 0)
            terms.emplace_back(weights[k], std::make_shared<const EarlierState>(
                                               *states_.at(first + k), later, EarlierState::Swept::TakeJump, control));
    return [terms](const PieceBatch& pieces) {
        Vector sum = Vector::Zero(pieces.rule.size());
        for (const auto& [weight, state] : terms)
            sum += weight * (*state)(pieces);
        return sum;
    };
}

void Stepper::take(const Step& step, const Control& control) {
    Stepper next = *this;
    try {
        next.takeInPlace(step, control);
    } catch (const Fault& fault) {
        Fault dated(fault.kind(), fault.key(), fault.cause() + dateOf(step.time), fault.position());
        dated.help = fault.help;
        throw Fault(dated);
    }
    *this = std::move(next);
}

/// The shape functions at t = 0 cannot be kept, since their known part holds the initial state.
bool Stepper::keepsFunctions(const Model& later) const {
    const Changes& changes = later.problem().changes;
    return solution() != initial_ && !isChanged_ && !changes.interface && !changes.coefficients &&
           !(changes.jumps && (hasJumps(later) || hasJumps(solution()->model)));
}

Solution Stepper::prepare(const Moment& moment, const Control& control) {
    const Solution& present = *solution();
    const bool keepsMesh =
        scene_->mesh == present.model.scene.mesh && toleranceOf(*scene_) == toleranceOf(present.model.scene);
    Model model = isChanged_ ? makeModel(*scene_, control, moment, keepsMesh ? present.model.baseMesh : nullptr)
                             : modelAt(present.model, moment, control);
    Solution next = keepsFunctions(model) ? withoutSolving(std::move(model), present.discretisation, control)
                                          : withoutSolving(std::move(model), control);
    const auto hasSameRules = [&](Side side) {
        return divideAlike(next.discretisation.equation.surveys[side], present.discretisation.equation.surveys[side]);
    };
    if (!kept_.empty() && !(std::ranges::all_of(next.model.problem().solids, hasSameRules) &&
                            (keepsFunctions(next.model) || next.space().hasSameFunctions(present.space()))))
        kept_.clear();
    return next;
}

/// The functions of a moving interface do not depend on the solution. A small mesh leaves a core idle for a third of a
/// step, which can go to the functions of the next one. This fast path saves a seventh of the time of `travelling`.
std::shared_ptr<const Solution> Stepper::preparedAfter(const Model& next, const Step& step,
                                                       const Control& control) const {
    constexpr Id mostCells = 10'000;
    if (!step.nextTime || !next.problem().changes.interface || next.mesh().cellCount() > mostCells ||
        !control.fastPaths)
        return nullptr;
    try {
        const Moment moment = momentOf(stepsUpTo({*step.nextTime, step.length}));
        return std::make_shared<const Solution>(withoutSolving(modelAt(next, moment, control), control));
    } catch (const Fault&) { // the next step meets the fault again in its turn
        return nullptr;
    }
}

void Stepper::takeInPlace(const Step& step, const Control& control) {
    const Stopwatch stopwatch;
    steps_ = stepsUpTo(step);
    rateWeights_ = rateWeightsOf(steps_);
    const bool isPrepared = ahead_ && !step.restarts && ahead_->model.problem().time == step.time;
    Solution next = isPrepared ? *ahead_ : prepare(momentOf(steps_), control);
    next.discretisation.equation.inertia = rateWeights_.front();
    control.report("Assembling", 0.3);
    together([&] { solveStep(next, control); }, [&] { ahead_ = preparedAfter(next.model, step, control.silent()); });
    carryWarnings(next);
    next.seconds = solution()->seconds + stopwatch.seconds();
    states_.insert(states_.begin(), std::make_shared<const Solution>(std::move(next)));
    // Only a change of length and the local error need a fourth state, and stated steps have neither.
    states_.resize(std::min(states_.size(), scene_->time->steps ? std::max<std::size_t>(rateWeights_.size(), 3) : 4));
    isChanged_ = false;
}

void Stepper::solveStep(Solution& next, const Control& control) {
    constexpr Id unknownsKept = 400'000;
    const Problem& problem = next.model.problem();
    Equation& equation = next.discretisation.equation;
    const bool isStartOfBdf2 = steps_.size() == 1 && scene_->time->scheme == TimeScheme::Bdf2;
    const bool mayRecur = !isChanged_ && !problem.changes.interface && !problem.changes.coefficients && !isStartOfBdf2;
    const auto found = mayRecur ? std::ranges::find(kept_, equation.inertia, &Kept::inertia) : kept_.end();
    const bool isKept = found != kept_.end();
    std::shared_ptr<const Kept> kept = isKept ? *found : nullptr;
    std::erase(kept_, kept);
    kept_.resize(std::min<std::size_t>(kept_.size(), std::min(unknownsKept / (next.space().unknownCount() + 1), 16)));

    // The source is integrated together with the earlier states, so the rest of the load can be kept when it changes.
    const int count = isKept && !problem.changes.sources ? 1 : 2;
    const auto assembleRest = [&] {
        if (!isKept)
            kept = std::make_shared<const Kept>(assemble(problem.withoutSources(), next.discretisation, control), next,
                                                mayRecur ? LinearSolver::Use::Often : LinearSolver::Use::Once, control);
    };
    Matrix loads;
    together(assembleRest, [&] {
        const Density earlier = sumOfStates(0, std::span(rateWeights_).subspan(1), next, control.silent());
        const auto densities = [&](const PieceBatch& pieces) {
            const Material& material = problem.materials[pieces.side];
            Matrix columns(pieces.rule.size(), count);
            columns.col(0) = -material.capacity()(pieces.rule.points).cwiseProduct(earlier(pieces));
            if (count == 2)
                columns.col(1) = material.source()(pieces.rule.points);
            return columns;
        };
        loads = momentsOf(next.discretisation, count, densities, control.silent(), &equation.furtherLoadOnSides);
    });
    if (count == 2)
        sourceLoad_ = std::make_shared<const Vector>(loads.col(1));
    const bool hasNewLoad = isKept && (problem.changes.jumps || problem.changes.walls);
    const Vector load =
        (hasNewLoad ? assembleLoad(problem.withoutSources(), next.discretisation, control) : kept->load) +
        next.space().constraints.condensed(loads.col(0) + *sourceLoad_);
    takeValues(next, kept->solver.solve(load, control, isKept ? solution()->values : Vector()));
    equation.furtherLoad = loads.col(0);
    if (mayRecur)
        kept_.insert(kept_.begin(), kept);
}

/// What spoilt an earlier step spoils this one. A refined run has its estimate to say whether the mesh did.
void Stepper::carryWarnings(Solution& next) {
    const std::vector<Notice> own = next.warnings;
    std::ranges::copy_if(earlierWarnings_, std::back_inserter(next.warnings),
                         [&](const Notice& each) { return !hasCode(own, each.code); });
    for (Notice warning : own) {
        if (warning.code == "no-interface" || warning.code == "infinite-flow" ||
            (warning.code == "under-resolved" && toleranceOf(*scene_)) || hasCode(earlierWarnings_, warning.code))
            continue;
        const std::string when = dateOf(next.model.problem().time);
        warning.finding += when;
        warning.message += when;
        earlierWarnings_.push_back(std::move(warning));
    }
}

/// Milne's device: the local error is a fixed part of the difference between the new state and the extrapolated one.
Stepper::Integrals Stepper::integrals(bool inFull, const Control& control) const {
    const Solution& present = *solution();
    const bool isEuler = scene_->time->scheme == TimeScheme::Euler;
    const std::size_t order = isEuler ? 1 : 2;
    const bool predicts = inFull && steps_.size() > order && states_.size() > order + 1;
    const Density predicted = sumOfStates(
        1, predicts ? lagrangeWeights(std::span(steps_).subspan(1, order), steps_[0].length) : std::vector<double>(),
        present, control);
    const std::optional<EarlierState> start =
        inFull ? std::make_optional<EarlierState>(*initial_, present, EarlierState::Swept::KeepValue, control)
               : std::nullopt;
    const auto densities = [&](const PieceBatch& pieces) -> Matrix {
        const Vector values = valuesOn(present.space(), present.values, pieces);
        Matrix columns = values;
        if (inFull) {
            const Vector change = values - (*start)(pieces);
            columns.resize(values.size(), 5);
            columns << values, values.cwiseAbs2(), change.cwiseAbs2(), change, (values - predicted(pieces)).cwiseAbs2();
        }
        return present.model.problem().materials[pieces.side].capacity()(pieces.rule.points).col(0).asDiagonal() *
               columns;
    };
    const Vector sums = integralsOf(present.discretisation, inFull ? 5 : 1, densities, control);
    if (!inFull)
        return {sums[0]};
    const double share = isEuler ? 1.0 / 2 : 2.0 / 11;
    return {sums[0], sums[1], sums[2], sums[3], predicts ? std::optional(share * share * sums[4]) : std::nullopt};
}

Stepper::Warming Stepper::warming(const Control& control) const {
    const Solution& present = *solution();
    const Problem& problem = present.model.problem();
    const EarlierState start(*initial_, present, EarlierState::Swept::KeepValue, control);
    const Density rate = sumOfStates(0, rateWeights_, present, control);
    const auto densities = [&](const PieceBatch& pieces) -> Matrix {
        const Eigen::ArrayXd values = valuesOn(present.space(), present.values, pieces);
        const Eigen::ArrayXd rates = rate(pieces);
        Matrix columns = Matrix::Zero(values.size(), 3);
        columns.col(pieces.side == Side::Plus ? 1 : 0) = rates;
        columns.col(2) =
            rates.abs() + (1e-4 * (values - start(pieces).array()).abs() + 1e-7 * values.abs()) / problem.time;
        return problem.materials[pieces.side].capacity()(pieces.rule.points).col(0).asDiagonal() * columns;
    };
    const Vector sums = integralsOf(present.discretisation, 3, densities, control);
    return {sums.head<2>(), sums[2]};
}

Estimate Stepper::estimateOfMesh(const Control& control) const {
    const Solution& present = *solution();
    const EarlierState start(*initial_, present, EarlierState::Swept::KeepValue, control);
    const Transient transient{sumOfStates(0, rateWeights_, present, control), [&](const PieceBatch& pieces) -> Vector {
                                  return valuesOn(present.space(), present.values, pieces) - start(pieces);
                              }};
    return estimateOf(present, control, &transient);
}

} // namespace ifelab
