#include "core/solution/evolution.h"

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/solution/earlier_state.h"
#include "core/solution/interpolation.h"
#include "core/solvers/linear_solver.h"

namespace ifelab {
namespace {

/// The moments of c times the earlier states' part in -du/dt. The equation gets their integral over the minus side.
Vector historyOf(Solution& next, const Solution& present, const Solution* past, const Control& control) {
    const Problem& problem = next.model.problem();
    const EarlierState last(present, next.model);
    const EarlierState earlier(past != nullptr ? *past : present, next.model);
    const Density density = [&](const Pieces& pieces) -> Vector {
        const Vector states = past != nullptr ? Vector(2 * last(pieces) - 0.5 * earlier(pieces)) : last(pieces);
        return problem.capacity[pieces.side](pieces.rule.points).col(0).cwiseProduct(states) / problem.timeStep;
    };
    return momentsOf(next.discretisation, density, control, &next.discretisation.equation.furtherLoadOnMinus);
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

/// Of a matrix that the next steps will have too.
struct Evolution::Kept {
    Kept(LinearSystem system, const Solution& solution, LinearSolver::Use use, const Control& control)
        : solver(std::move(system.matrix), std::move(system.wallCoupling), solution.model.problem(),
                 solution.discretisation, solution.model.scene.mesh.diagonal, use, control),
          load(std::move(system.rightHandSide)) {}

    LinearSolver solver;
    Vector load; ///< of the data, without the earlier states
};

Evolution::Evolution(const Scene& scene, const Control& control) : scene_(std::make_shared<const Scene>(scene)) {
    if (!scene.time)
        throw badInput("time", "the scene has none. Under [time], give end = 1, say.");
    present_ = std::make_shared<const Solution>(initialState(makeModel(scene, 0, control), control));
}

void Evolution::changeScene(const Scene& scene) {
    if (scene == *scene_)
        return;
    if (!scene.time || scene.domain != scene_->domain)
        throw badInput(scene.time ? "domain" : "time",
                       "this cannot change while the time runs. Start again from t = 0.");
    checkLimits(scene);
    auto changed = std::make_shared<const Scene>(scene);
    if (scene.time->step() != scene_->time->step()) {
        firstStep_ = step_;
        firstTime_ = time();
        past_.reset();
    }
    scene_ = std::move(changed);
    kept_.reset();
    earlierWarnings_.clear();
    isChanged_ = true;
}

void Evolution::advance(const Control& control) {
    std::optional<Solution> prepared;
    advance(prepared, true, control);
}

void Evolution::advanceTo(int last, const Control& control, const std::function<void()>& onStep) {
    std::optional<Solution> prepared;
    for (const int first = step_; step_ < last; onStep()) {
        const std::string stage = "Step " + groupedText(step_ + 1) + " of " + groupedText(last);
        const auto report = [&, done = step_ - first](std::string_view, double fraction) {
            control.report(stage, (done + fraction) / (last - first));
        };
        advance(prepared, step_ + 1 == last, {control.stop, report});
    }
}

void Evolution::advance(std::optional<Solution>& prepared, bool isLast, const Control& control) {
    Evolution next = *this;
    try {
        next.takeStep(prepared, isLast, control);
    } catch (const Fault& fault) {
        Fault dated(fault.kind(), fault.key(), fault.cause() + dateOf(timeOf(step_ + 1)), fault.position());
        dated.help = fault.help;
        throw Fault(dated);
    }
    *this = std::move(next);
}

double Evolution::timeOf(int step) const {
    return firstTime_ + scene_->time->after(step - firstStep_);
}

/// Those at t = 0 will not do, since the initial state is in their known part.
bool Evolution::keepsFunctions(const Model& later) const {
    const Changes& changes = later.problem().changes;
    return step_ > 0 && !isChanged_ && !changes.interface && !changes.coefficients &&
           !(changes.jumps && (hasJumps(later) || hasJumps(present_->model)));
}

Solution Evolution::prepareNext(const Control& control) {
    const double time = timeOf(step_ + 1);
    Model model = isChanged_ ? makeModel(*scene_, time, control) : modelAt(present_->model, time, control);
    if (keepsFunctions(model))
        return withoutSolving(std::move(model), present_->discretisation, control);
    Solution next = withoutSolving(std::move(model), control);
    if (kept_ && !next.space().hasSameFunctions(present_->space()))
        kept_.reset();
    return next;
}

/// The functions of a moving interface do not depend on the solution. A small mesh leaves a core idle for a third of a
/// step, which can go to those of the next; a large one does not, and would need their memory twice.
std::optional<Solution> Evolution::prepareAfter(const Model& next, const Control& control) const {
    constexpr Id mostCells = 50'000;
    if (!next.problem().changes.interface || next.mesh().cellCount() > mostCells)
        return std::nullopt;
    try {
        return withoutSolving(modelAt(next, timeOf(step_ + 2), control), control);
    } catch (const Fault&) { // it is met again in its turn
        return std::nullopt;
    }
}

void Evolution::takeStep(std::optional<Solution>& prepared, bool isLast, const Control& control) {
    const Stopwatch stopwatch;
    Solution next = prepared ? *std::exchange(prepared, {}) : prepareNext(control);
    const Problem& problem = next.model.problem();
    const bool isBdf2 = scene_->time->scheme == TimeScheme::Bdf2;
    const Solution* past = isBdf2 ? past_.get() : nullptr;
    next.discretisation.equation.inertia = (past != nullptr ? 1.5 : 1) / problem.timeStep;
    const bool willLast =
        !isChanged_ && !problem.changes.interface && !problem.changes.coefficients && isBdf2 == (past != nullptr);
    control.report("Assembling", 0.3);
    together([&] { solveStep(next, past, willLast, control); },
             [&] { prepared = isLast ? std::nullopt : prepareAfter(next.model, control.silent()); });
    carryWarnings(next);
    next.seconds = present_->seconds + stopwatch.seconds();

    past_ = isBdf2 ? present_ : nullptr;
    present_ = std::make_shared<const Solution>(std::move(next));
    isChanged_ = false;
    ++step_;
}

void Evolution::solveStep(Solution& next, const Solution* past, bool willLast, const Control& control) {
    const Problem& problem = next.model.problem();
    const bool isKept = kept_ != nullptr;
    Vector history;
    std::exception_ptr ofMatrix; // held back, so that the threads do not decide which of two faults is reported
    together(
        [&] {
            try {
                if (!isKept)
                    kept_ = std::make_shared<const Kept>(assemble(problem, next.discretisation, control), next,
                                                         willLast ? LinearSolver::Use::Often : LinearSolver::Use::Once,
                                                         control);
            } catch (const Fault&) {
                ofMatrix = std::current_exception();
            }
        },
        [&] { history = historyOf(next, *present_, past, control.silent()); });
    if (ofMatrix)
        std::rethrow_exception(ofMatrix);
    const bool hasNewLoad = isKept && (problem.changes.sources || problem.changes.jumps || problem.changes.walls);
    const Vector load = (hasNewLoad ? assembleLoad(problem, next.discretisation, control) : kept_->load) +
                        history.head(next.space().freeCount);
    takeValues(next, kept_->solver.solve(load, control, isKept ? present_->values : Vector()));
    next.discretisation.equation.furtherLoad = history;
    if (!willLast)
        kept_.reset();
}

/// What spoilt an earlier step spoils this one.
void Evolution::carryWarnings(Solution& next) {
    const std::vector<Notice> own = next.warnings;
    std::ranges::copy_if(earlierWarnings_, std::back_inserter(next.warnings),
                         [&](const Notice& each) { return !hasCode(own, each.code); });
    for (Notice warning : own) {
        if (warning.code == "no-interface" || hasCode(earlierWarnings_, warning.code))
            continue;
        const std::string when = dateOf(next.model.problem().time);
        warning.finding += when;
        warning.message += when;
        earlierWarnings_.push_back(std::move(warning));
    }
}

int checkedStep(const TimeSpan& span, std::optional<int> step) {
    if (step && (*step < 0 || *step > span.steps))
        throw badInput("step", "there is no step " + std::to_string(*step) + ". This scene's run from 0 to " +
                                   std::to_string(span.steps) + ".");
    return step.value_or(span.steps);
}

Evolution evolveUntil(const Scene& scene, std::optional<int> last, const Control& control, const OnStep& onStep) {
    Evolution evolution(scene, control.silent());
    const int steps = checkedStep(*scene.time, last);
    const auto announce = [&] {
        if (onStep)
            onStep(*evolution.solution());
    };
    announce();
    evolution.advanceTo(steps, control, announce);
    return evolution;
}

Solution evolve(const Scene& scene, const Control& control, const OnStep& onStep) {
    return *evolveUntil(scene, {}, control, onStep).solution();
}

} // namespace ifelab
