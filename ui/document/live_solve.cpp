#include "ui/document/live_solve.h"

#include "core/runtime/stopwatch.h"
#include "core/solution/tolerance.h"
#include "ui/style/stillness.h"

namespace ifelab {
namespace {

/// A solve this short is worth finishing even though the scene has moved on.
constexpr int patienceMilliseconds = 150;
constexpr std::chrono::milliseconds betweenMeasures{100};
/// Without a change for this long, the pointer has come to rest.
constexpr std::chrono::milliseconds restingTime{120};

using Standing = Result::Standing;

/// The steady scene, or the one in time, whose solve the task amounts to.
Scene sceneSolvedFor(const LiveSolve::Task& task) {
    return task.scene.time ? untilStep(task.scene, std::max(1, task.step.value_or(0))) : task.scene;
}

/// Nothing if the coarse mesh is too coarse for the method.
std::optional<Result> standIn(const Scene& coarse, bool atStart, const PictureRequest& picture,
                              const Control& control) {
    Timeline timeline(coarse);
    Result result =
        atStart ? Result::atStep(timeline, coarse, 0, picture, control) : Result::of(coarse, picture, control);
    result.standing = Standing::StandIn;
    result.doubts = {};
    return result.solution ? std::optional(std::move(result)) : std::nullopt;
}

} // namespace

LiveSolve::LiveSolve() : worker_(patienceMilliseconds) {
    for (Worker* worker : {&worker_, &sequel_}) {
        connect(worker, &Worker::busyChanged, this, &LiveSolve::stateChanged);
        connect(worker, &Worker::failed, this, &LiveSolve::fail);
    }
    connect(&sequel_, &Worker::progressed, this, &LiveSolve::progressed);
    connect(&worker_, &Worker::progressed, this, [this](const QString& stage, double fraction) {
        if (!sequel_.isBusy())
            emit progressed(stage, fraction);
    });
    rest_.setSingleShot(true);
    connect(&rest_, &QTimer::timeout, this, &LiveSolve::carryOn);
}

void LiveSolve::request(const Task& task, const Wishes& wishes) {
    if (task == task_ && wishes == wishes_)
        return;
    if (!task_ || task.scene != task_->scene) {
        const bool wasHurried = hurried_;
        hurried_ =
            settled_.result && !task.flowsOn && (WhenStill::isGestureOn() || Clock::now() < lastChange_ + restingTime);
        if (hurried_ && !wasHurried &&
            pace_.standInFor(sceneSolvedFor(task))) // the true solve of the last would be in the way
            worker_.stop();
        lastChange_ = Clock::now();
        ++edition_;
        sequel_.stop();
        findings_ = {.timeline = task.scene.time ? std::make_shared<Timeline>(task.scene) : nullptr,
                     .isSurveyed = task.flowsOn,
                     .range = hurried_ ? findings_.range : std::nullopt}; // until the pointer rests
    } else if (task.scene.time && task.step != task_->step) {
        findings_.yardstick.reset();
        findings_.estimated.reset();
        if (findings_.isSurveyed && !isPlanning())
            sequel_.stop();
    }
    task_ = task;
    wishes_ = wishes;
    stopped_ =
        stopped_ && isRefining() && findings_.finest; // what a stopped refinement has made can still be looked through
    produce();
}

bool LiveSolve::isRefining() const {
    return task_ && !task_->scene.time && toleranceOf(task_->scene) && !findings_.isRefined;
}

bool LiveSolve::isPlanning() const {
    return task_ && task_->scene.time && needsTrialRuns(task_->scene) && !findings_.isRefined;
}

void LiveSolve::setPlaying(bool playing) {
    if (std::exchange(isPlaying_, playing) && !playing && !isBusy())
        rest_.start(restingTime);
}

void LiveSolve::resume() {
    stopped_ = false;
    if (task_)
        produce();
}

LiveSolve::Maker LiveSolve::makerInTime() const {
    const Task& task = *task_;
    const PictureRequest& picture = wishes_.picture;
    const int step = task.step.value_or(0);
    const Result* last = shown_.result.get();
    const bool continues = task.flowsOn && last != nullptr && last->evolution && last->standing != Standing::StandIn &&
                           last->evolution->step() < step && shown_.task.scene.domain == task.scene.domain;
    if (!continues || (last->standing != Standing::Steered && shown_.task.scene == task.scene))
        return [timeline = findings_.timeline, estimated = findings_.estimated, isFirstPass = isPlanning(), task, step,
                picture](const Control& control) {
            Result result = estimated ? Result::of(*estimated, Standing::Final, picture, control)
                                      : Result::atStep(*timeline, task.scene, step, picture, control);
            if (isFirstPass && result.solution)
                result.standing = Standing::OnTheWay;
            return result;
        };
    return [from = *last->evolution, changed = shown_.task.scene != task.scene, task, step,
            picture](const Control& control) {
        Evolution evolution = from;
        if (changed)
            evolution.changeScene(task.scene);
        while (evolution.step() < step)
            evolution.advance(control);
        return Result::of(evolution, Standing::Steered, picture, control);
    };
}

LiveSolve::Maker LiveSolve::steadyMaker() const {
    const Task& task = *task_;
    const PictureRequest& picture = wishes_.picture;
    const bool isEarlier = task.step && *task.step + 1 < meshCount();
    if (isEarlier || !findings_.finest)
        return [task, picture, mesh = isEarlier ? findings_.meshes[*task.step] : nullptr](const Control& control) {
            return Result::of(task.scene, picture, control, mesh);
        };
    return [finest = findings_.finest, onTheWay = isRefining(), picture](const Control& control) {
        Result result = Result::of(finest, picture, control);
        if (onTheWay) {
            result.standing = Standing::OnTheWay;
            std::erase_if(result.doubts.warnings, [](const Notice& each) { return each.code == "under-resolved"; });
            result.doubts.underResolved.clear();
        }
        return result;
    };
}

void LiveSolve::produce() {
    rest_.stop();
    const Task task = *task_;
    const bool isKept = (isAnswered() && (!findings_.estimated || shown_.result->estimate)) ||
                        (isCurrent() && shown_.result->standing == Standing::OnTheWay && isRefining() &&
                         shown_.result->solution == findings_.finest);
    const bool isFresh = !isKept && !findings_.finest && !task.flowsOn &&
                         (!task.scene.time || findings_.timeline->checkpointCount() == 0);
    const Maker make = isKept ? [kept = shown_.result, picture = wishes_.picture](
                                    const Control& control) { return kept->redrawn(picture, control); }
                       : task.scene.time ? makerInTime()
                                         : steadyMaker();
    const std::optional<Scene> coarse = hurried_ && isFresh ? pace_.standInFor(sceneSolvedFor(task)) : std::nullopt;

    worker_.start([=, this, picture = wishes_.picture, yardstick = findings_.yardstick, edition = edition_,
                   mustMeasure = wishes_.cellValues || !settled_.result](const Worker::Link& link) {
        const Stopwatch stopwatch;
        std::optional<Result> made =
            coarse ? standIn(*coarse, task.scene.time && task.step.value_or(0) == 0, picture, link.control)
                   : std::nullopt;
        if (!made)
            made = make(link.control);
        const bool isStandIn = made->standing == Standing::StandIn;
        if (isFresh && made->solution)
            link.post([=, this, seconds = stopwatch.seconds()] {
                pace_.learn(isStandIn ? *coarse : sceneSolvedFor(task), seconds, isStandIn);
            });
        if (yardstick && made->awaitsReference())
            made = made->against(*yardstick, link.control);
        if (mustMeasure || (!isStandIn && Clock::now() >= nextMeasure_.load()))
            made->measure(link.control);
        link.post(
            [this, shown = Shown{std::make_shared<const Result>(std::move(*made)), task, edition}] { show(shown); });
    });
    emit stateChanged();
}

void LiveSolve::show(const Shown& shown) {
    const Result& result = *shown.result;
    shown_ = shown;
    error_.reset();
    if (!result.awaitsMeasuring())
        nextMeasure_ = Clock::now() + betweenMeasures;
    if (!result.awaitsMeasuring() || result.standing == Standing::StandIn)
        settled_ = shown;
    if (isCurrent()) {
        if (!findings_.finest && !shown.task.scene.time && result.standing != Standing::StandIn)
            findings_.finest = result.solution;
        if (isPlaying_ && isPlanning() && result.standing == Standing::OnTheWay && !sequel_.isBusy() && !stopped_)
            planRun(); // a film leaves no rest in which to begin
        if (hurried_ || shown.task.flowsOn || result.awaitsMeasuring())
            rest_.start(restingTime);
        else
            rest_.start(0);
    }
    emit resultChanged();
    emit stateChanged();
}

void LiveSolve::carryOn() {
    hurried_ = false;
    if (!isCurrent())
        return emit stateChanged();
    const Result& result = *shown_.result;
    const Scene& scene = task_->scene;
    const bool wantsReference = result.awaitsReference() && (wishes_.errors || !(scene.time || toleranceOf(scene)));
    const bool isFree = !sequel_.isBusy() && !stopped_;
    if (isFree && isRefining() && findings_.finest) {
        refineOn();
    } else if (result.standing == Standing::StandIn || result.awaitsMeasuring() ||
               (wantsReference && findings_.yardstick)) {
        nextMeasure_ = Clock::time_point();
        produce();
    } else if (isFree && scene.time && result.solution && !findings_.isSurveyed) {
        survey();
    } else if (isFree && isPlanning() && result.standing == Standing::OnTheWay) {
        planRun();
    } else if (isFree && !isPlaying_ && result.awaitsEstimateOfRun()) {
        estimateMoment();
    } else if (isFree && wantsReference) {
        solveForReference();
    }
    emit stateChanged();
}

void LiveSolve::planRun() {
    sequel_.start([this, scene = task_->scene](const Worker::Link& link) {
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
            findings_.timeline = timeline ? timeline : findings_.timeline;
            findings_.isRefined = true;
            sequel_.stop();
            produce();
        });
    });
}

void LiveSolve::estimateMoment() {
    sequel_.start([this, reached = *shown_.result->evolution](const Worker::Link& link) {
        Evolution evolution = reached;
        evolution.addEstimate(link.control);
        link.post([this, evolution] {
            findings_.estimated = evolution;
            sequel_.stop();
            produce();
        });
    });
}

void LiveSolve::survey() {
    sequel_.start([this, scene = task_->scene](const Worker::Link& link) {
        std::optional<std::array<double, 2>> range;
        try {
            range = foreseenRange(scene, link.control.silent());
        } catch (const Error&) { // the true run will say so, if it gets there
        }
        link.post([this, range] {
            findings_.isSurveyed = true;
            findings_.range = range;
            rest_.start(0);
            sequel_.stop();
            emit resultChanged();
        });
    });
}

void LiveSolve::solveForReference() {
    sequel_.start([this, solved = sceneSolvedFor(*task_)](const Worker::Link& link) {
        link.post([this, yardstick = Yardstick::solvedFor(solved, link.control)] {
            findings_.yardstick = yardstick;
            nextMeasure_ = Clock::time_point();
            produce();
        });
    });
}

/// After a stop it starts again from the first mesh, since the bisection is not kept.
void LiveSolve::refineOn() {
    sequel_.start([this, scene = task_->scene,
                   first = findings_.meshes.empty() ? findings_.finest : nullptr](const Worker::Link& link) {
        std::vector<std::shared_ptr<const Mesh>> meshes;
        const auto publish = [&](Solution solution, bool isLast) {
            link.post([this, meshes, isLast, finest = std::make_shared<const Solution>(std::move(solution))] {
                if (countOf(meshes) < meshCount())
                    return;
                findings_.finest = finest;
                findings_.meshes = meshes;
                findings_.isRefined = isLast;
                produce();
                if (isLast)
                    sequel_.stop();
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

bool LiveSolve::isAnswered() const {
    if (!isCurrent() || shown_.result->standing == Standing::StandIn)
        return false;
    if (shown_.result->standing != Standing::OnTheWay)
        return true;
    if (task_->scene.time)
        return isPlanning();
    return task_->step && *task_->step + 1 < meshCount() && shown_.result->solution &&
           findings_.meshes[*task_->step]->cellCount() == shown_.result->model.baseMesh->cellCount();
}

/// Measuring also checks the exact solution, so a result that will never be measured cannot stay as the last good one.
void LiveSolve::returnToSettled() {
    rest_.stop();
    if (std::exchange(shown_, settled_).result != settled_.result)
        emit resultChanged();
    emit stateChanged();
}

void LiveSolve::fail(const Fault& error) {
    error_ = error;
    returnToSettled();
}

void LiveSolve::stop() {
    stopped_ = isWorking();
    worker_.stop();
    sequel_.stop();
    if (stopped_ && isRefining() && findings_.finest)
        produce();
    else if (stopped_)
        returnToSettled();
}

void LiveSolve::clear() {
    if (!task_)
        return;
    task_.reset();
    stopped_ = false;
    shown_ = settled_ = {};
    findings_ = {};
    rest_.stop();
    error_.reset();
    worker_.stop();
    sequel_.stop();
    emit resultChanged();
    emit stateChanged();
}

std::optional<Fault> LiveSolve::error() const {
    return error_ || !shown_.result ? error_ : shown_.result->failure;
}

} // namespace ifelab
