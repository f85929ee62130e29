#include "ui/document/live_solve.h"

#include "core/mesh/generate.h"
#include "core/runtime/stopwatch.h"

namespace ifelab {
namespace {

/// A solve this short is worth finishing even though the scene has moved on.
constexpr int patienceMilliseconds = 150;
constexpr std::chrono::milliseconds betweenMeasures{100};
/// Without a change for this long, the pointer has come to rest.
constexpr std::chrono::milliseconds restingTime{120};

/// The steady scene, or the one in time, whose solve the task amounts to.
Scene sceneSolvedFor(const LiveTask& task) {
    return task.scene.time ? untilStep(task.scene, std::max(1, task.step.value_or(0))) : task.scene;
}

/// Solves a stand-in. Empty if its mesh is too coarse for the method.
std::optional<Result> standIn(const Scene& coarse, bool atStart, const LiveState& state, const Control& control) {
    const PictureRequest& picture = state.needs.picture;
    const std::shared_ptr<const Mesh> mesh = state.standInMesh.of(coarse);
    Timeline timeline(coarse, {.mesh = mesh});
    Result result =
        atStart ? Result::atStep(timeline, coarse, 0, picture, control) : Result::of(coarse, picture, control, mesh);
    result.kind = Result::Kind::StandIn;
    result.doubts = {};
    return result.solution ? std::optional(std::move(result)) : std::nullopt;
}

/// While the refinement goes on, an under-resolved interface is no cause for a warning, since finer meshes will come.
Result provisional(Result result) {
    result.kind = Result::Kind::Provisional;
    std::erase_if(result.doubts.warnings, [](const Notice& each) { return each.code == "under-resolved"; });
    result.doubts.underResolved.clear();
    return result;
}

Evolution steeredOn(const LiveState& state, const Control& control) {
    Evolution evolution = state.shown.result->evolution.value();
    if (state.shown.task.scene != state.task->scene)
        evolution.changeScene(state.task->scene);
    while (evolution.step() < state.task->step.value_or(0))
        evolution.advance(control);
    return evolution;
}

/// Runs on a worker's thread, with a copy of the state.
Result resultFrom(PictureSource source, const LiveState& state, const Control& control) {
    const Scene& scene = state.task->scene;
    const int step = state.task->step.value_or(0);
    const Findings& findings = state.findings;
    const PictureRequest& picture = state.needs.picture;
    switch (source) {
    case PictureSource::ShownResult:
        return state.shown.result->redrawn(picture, control);
    case PictureSource::FirstMesh:
        return Result::of(scene, picture, control, state.firstMesh.of(scene));
    case PictureSource::EarlierMesh:
        return Result::of(scene, picture, control, findings.meshes[step]);
    case PictureSource::FinestSolution:
        return state.isRefining() ? provisional(Result::of(findings.finest, picture, control))
                                  : Result::of(findings.finest, picture, control);
    case PictureSource::ShownEvolution:
        return Result::of(steeredOn(state, control), Result::Kind::Steered, picture, control);
    case PictureSource::Timeline:
    case PictureSource::EstimatedMoment:
        break;
    }
    Result result = source == PictureSource::Timeline
                        ? Result::atStep(*findings.timeline, scene, step, picture, control)
                        : Result::of(findings.estimated.value(), Result::Kind::Final, picture, control);
    if (state.isPlanning() && result.solution)
        result.kind = Result::Kind::Provisional;
    return result;
}

} // namespace

LiveSolve::LiveSolve() : pictures_(patienceMilliseconds) {
    for (Worker* worker : {&pictures_, &background_}) {
        connect(worker, &Worker::busyChanged, this, &LiveSolve::stateChanged);
        connect(worker, &Worker::failed, this, &LiveSolve::fail);
    }
    connect(&background_, &Worker::progressed, this, &LiveSolve::progressed);
    connect(&pictures_, &Worker::progressed, this, [this](const QString& stage, double fraction) {
        if (!background_.isBusy())
            emit progressed(stage, fraction);
    });
    rest_.setSingleShot(true);
    connect(&rest_, &QTimer::timeout, this, [this] {
        isChangingFast_ = false;
        startNextJob(true);
        emit stateChanged();
    });
}

void LiveSolve::request(const LiveTask& task, const ViewNeeds& needs, bool isInGesture) {
    if (task == state_.task && needs == state_.needs)
        return;
    Findings& findings = state_.findings;
    if (!state_.task || task.scene != state_.task->scene) {
        const bool wasChangingFast = isChangingFast_;
        isChangingFast_ =
            measured_.result && !task.continuesRun && (isInGesture || Clock::now() < lastChange_ + restingTime);
        // The true solve of the previous scene would hold up the first stand-in.
        if (isChangingFast_ && !wasChangingFast && standIns_.standInFor(sceneSolvedFor(task)))
            pictures_.stop();
        lastChange_ = Clock::now();
        ++state_.sceneVersion;
        background_.stop();
        findings = {.timeline = task.scene.time ? std::make_shared<Timeline>(
                                                      task.scene, RunPlan{.mesh = state_.firstMesh.of(task.scene)})
                                                : nullptr,
                    .isRangeForecast = task.continuesRun,
                    .range = isChangingFast_ ? findings.range : std::nullopt}; // steady colours during a drag
    } else if (task.scene.time && task.step != state_.task->step) {
        findings.reference.reset();
        findings.estimated.reset();
        if (findings.isRangeForecast && !state_.isPlanning()) // so any job is for the previous moment
            background_.stop();
    }
    state_.task = task;
    state_.needs = needs;
    // The user can look through the meshes of a stopped refinement without starting it again.
    state_.isStopped = state_.isStopped && isRefining() && findings.finest;
    makePicture();
}

std::shared_ptr<const Mesh> LiveSolve::firstMeshOf(const Scene& scene) {
    if (!state_.firstMesh.of(scene))
        state_.firstMesh = {scene.domain, scene.mesh, makeMesh(scene.domain, scene.mesh)};
    return state_.firstMesh.mesh;
}

void LiveSolve::setPlaying(bool playing) {
    if (std::exchange(state_.isPlaying, playing) && !playing && !isBusy())
        rest_.start(restingTime);
}

void LiveSolve::resume() {
    state_.isStopped = false;
    if (state_.task)
        makePicture();
}

void LiveSolve::startNextJob(bool isAtRest) {
    switch (nextJob(state_, isAtRest, background_.isBusy())) {
    case LiveJob::None:
        return;
    case LiveJob::Picture:
        nextMeasure_ = Clock::time_point();
        return makePicture();
    case LiveJob::Refine:
        return refineMesh();
    case LiveJob::ForecastRange:
        return forecastValues();
    case LiveJob::PlanRun:
        return planRun();
    case LiveJob::EstimateMoment:
        return estimateMoment();
    case LiveJob::SolveForReference:
        return solveForReference();
    }
}

/// A picture gets its norms at most once in `betweenMeasures`, unless the view needs them or there are none to show
/// yet.
void LiveSolve::makePicture() {
    rest_.stop();
    const bool isFromScratch = solvesFromScratch(state_);
    const std::optional<Scene> coarse =
        isChangingFast_ && isFromScratch ? standIns_.standInFor(sceneSolvedFor(*state_.task)) : std::nullopt;

    pictures_.start([this, isFromScratch, coarse, state = state_, source = pictureSource(state_),
                     mustMeasure = state_.needs.cellValues || !measured_.result](const Worker::Link& link) {
        const Stopwatch stopwatch;
        const LiveTask& task = *state.task;
        std::optional<Result> made =
            coarse ? standIn(*coarse, task.scene.time && task.step.value_or(0) == 0, state, link.control)
                   : std::nullopt;
        if (!made)
            made = resultFrom(source, state, link.control);
        const bool isStandIn = made->kind == Result::Kind::StandIn;
        if (isFromScratch && made->solution)
            link.post([this, isStandIn, solved = isStandIn ? *coarse : sceneSolvedFor(task),
                       seconds = stopwatch.seconds()] { standIns_.recordTime(solved, seconds, isStandIn); });
        if (state.findings.reference && made->awaitsReference())
            made->compareWith(*state.findings.reference, link.control);
        if (mustMeasure || (!isStandIn && Clock::now() >= nextMeasure_.load()))
            made->measure(link.control);
        link.post([this, shown = ShownResult{std::make_shared<const Result>(std::move(*made)), task,
                                             state.sceneVersion}] { show(shown); });
    });
    emit stateChanged();
}

void LiveSolve::show(const ShownResult& shown) {
    const Result& result = *shown.result;
    state_.shown = shown;
    if (const Model& model = result.model; !model.baseMesh->isGraded())
        (result.kind == Result::Kind::StandIn ? state_.standInMesh : state_.firstMesh) = {
            model.scene.domain, model.scene.mesh, model.baseMesh};
    error_.reset();
    if (!result.awaitsMeasuring())
        nextMeasure_ = Clock::now() + betweenMeasures;
    if (!result.awaitsMeasuring() || result.kind == Result::Kind::StandIn)
        measured_ = shown;
    if (isCurrent()) {
        if (!state_.findings.finest && !shown.task.scene.time && result.kind != Result::Kind::StandIn)
            state_.findings.finest = result.solution;
        startNextJob(false);
        if (isChangingFast_ || shown.task.continuesRun || result.awaitsMeasuring())
            rest_.start(restingTime);
        else
            rest_.start(0);
    }
    emit resultChanged();
    emit stateChanged();
}

/// If the trial runs fail, the first pass stays, with a warning that says why.
void LiveSolve::planRun() {
    background_.start([this, scene = state_.task->scene](const Worker::Link& link) {
        std::shared_ptr<Timeline> timeline;
        try {
            const Evolution last = solveInTime(scene, {}, link.control);
            timeline = std::make_shared<Timeline>(scene, last.plan());
            timeline->keep(last);
        } catch (const Fault& fault) {
            timeline = std::make_shared<Timeline>(
                scene, RunPlan{.mesh = nullptr,
                               .warnings = {{"tolerance-not-met", "",
                                             "Only a first pass is shown, since in the accurate run " + fault.cause(),
                                             "State mesh.n and time.steps."}}});
        }
        link.post([this, timeline] {
            state_.findings.timeline = timeline;
            state_.findings.isRefined = true;
            background_.stop();
            makePicture();
        });
    });
}

void LiveSolve::estimateMoment() {
    background_.start([this, reached = *state_.shown.result->evolution](const Worker::Link& link) {
        Evolution evolution = reached;
        evolution.addEstimate(link.control);
        link.post([this, evolution] {
            state_.findings.estimated = evolution;
            background_.stop();
            makePicture();
        });
    });
}

void LiveSolve::forecastValues() {
    background_.start([this, scene = state_.task->scene](const Worker::Link& link) {
        std::optional<std::array<double, 2>> range;
        try {
            range = forecastRange(scene, link.control.silent());
        } catch (const Error&) { // the true run will say so, if it gets there
        }
        link.post([this, range] {
            state_.findings.isRangeForecast = true;
            state_.findings.range = range;
            rest_.start(0);
            background_.stop();
            emit resultChanged();
        });
    });
}

void LiveSolve::solveForReference() {
    background_.start([this, solved = sceneSolvedFor(*state_.task)](const Worker::Link& link) {
        link.post([this, reference = ErrorReference::solvedFor(solved, link.control)] {
            state_.findings.reference = reference;
            nextMeasure_ = Clock::time_point();
            makePicture();
        });
    });
}

/// After a stop the refinement starts again from the first mesh, since the state of the bisection is not kept.
void LiveSolve::refineMesh() {
    background_.start(
        [this, scene = state_.task->scene,
         first = state_.findings.meshes.empty() ? state_.findings.finest : nullptr](const Worker::Link& link) {
            std::vector<std::shared_ptr<const Mesh>> meshes;
            const auto publish = [&](Solution solution, bool isLast) {
                link.post([this, meshes, isLast, finest = std::make_shared<const Solution>(std::move(solution))] {
                    if (countOf(meshes) < meshCount())
                        return;
                    state_.findings.finest = finest;
                    state_.findings.meshes = meshes;
                    state_.findings.isRefined = isLast;
                    makePicture();
                    if (isLast)
                        background_.stop();
                });
            };
            Clock::time_point nextPicture = Clock::now() + betweenMeasures;
            Solution last = refine(first ? *first : solve(makeModel(scene, link.control), link.control), link.control,
                                   [&](const Solution& solution) {
                                       meshes.push_back(solution.model.baseMesh);
                                       if (Clock::now() < nextPicture)
                                           return;
                                       publish(solution, false);
                                       nextPicture = Clock::now() + betweenMeasures;
                                   });
            publish(std::move(last), true);
        });
}

/// Goes back to the last measured result. Measuring also checks the exact solution, so a result that will never be
/// measured cannot count as a good one.
void LiveSolve::returnToMeasured() {
    rest_.stop();
    if (std::exchange(state_.shown, measured_).result != measured_.result)
        emit resultChanged();
    emit stateChanged();
}

void LiveSolve::fail(const Fault& error) {
    error_ = error;
    returnToMeasured();
}

void LiveSolve::stop() {
    state_.isStopped = isWorking();
    pictures_.stop();
    background_.stop();
    if (state_.isStopped && isRefining() && state_.findings.finest)
        makePicture();
    else if (state_.isStopped)
        returnToMeasured();
}

void LiveSolve::clear() {
    if (!state_.task)
        return;
    state_.task.reset();
    state_.isStopped = false;
    state_.shown = measured_ = {};
    state_.findings = {};
    rest_.stop();
    error_.reset();
    pictures_.stop();
    background_.stop();
    emit resultChanged();
    emit stateChanged();
}

std::optional<Fault> LiveSolve::error() const {
    return error_ || !state_.shown.result ? error_ : state_.shown.result->failure;
}

} // namespace ifelab
