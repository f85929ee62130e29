#include "core/live/policy.h"

#include "core/solution/tolerance.h"

namespace ifelab {

bool LiveState::isAnswered() const {
    if (!isCurrent() || shown.result->kind == Result::Kind::StandIn)
        return false;
    if (shown.result->kind != Result::Kind::Provisional)
        return true;
    if (task->scene.time)
        return isPlanning();
    return task->step && *task->step + 1 < meshCount() && shown.result->solution &&
           findings.meshes[*task->step]->cellCount() == shown.result->model.baseMesh->cellCount();
}

bool LiveState::isRefining() const {
    return task && !task->scene.time && toleranceOf(task->scene) && !findings.isRefined;
}

bool LiveState::isPlanning() const {
    return task && task->scene.time && needsTrialRuns(task->scene) && !findings.isRefined;
}

PictureSource pictureSource(const LiveState& state) {
    const LiveTask& task = state.task.value();
    const Findings& findings = state.findings;
    const Result* shown = state.shown.result.get();
    const bool showsFinestSoFar = state.isCurrent() && shown->kind == Result::Kind::Provisional && state.isRefining() &&
                                  shown->solution == findings.finest;
    if (showsFinestSoFar || (state.isAnswered() && (!findings.estimated || shown->estimate)))
        return PictureSource::ShownResult;
    if (!task.scene.time) {
        if (task.step && *task.step + 1 < state.meshCount())
            return PictureSource::EarlierMesh;
        return findings.finest ? PictureSource::FinestSolution : PictureSource::FirstMesh;
    }
    const Scene& shownScene = state.shown.task.scene;
    const bool canContinue = task.continuesRun && shown != nullptr && shown->evolution &&
                             shown->kind != Result::Kind::StandIn && shown->evolution->step() < task.step.value_or(0) &&
                             shownScene.domain == task.scene.domain;
    if (canContinue && (shown->kind == Result::Kind::Steered || shownScene != task.scene))
        return PictureSource::ShownEvolution;
    return findings.estimated ? PictureSource::EstimatedMoment : PictureSource::Timeline;
}

bool solvesFromScratch(const LiveState& state) {
    const PictureSource source = pictureSource(state);
    return !state.task->continuesRun &&
           (source == PictureSource::FirstMesh ||
            (source == PictureSource::Timeline && state.findings.timeline->checkpointCount() == 0));
}

LiveJob nextJob(const LiveState& state, bool isAtRest, bool isBackgroundBusy) {
    if (!state.isCurrent())
        return LiveJob::None;
    const Result& shown = *state.shown.result;
    const Scene& scene = state.task->scene;
    const bool mayStart = !isBackgroundBusy && !state.isStopped;
    const bool awaitsPlan = state.isPlanning() && shown.kind == Result::Kind::Provisional;
    if (!isAtRest) // A run that is playing never rests, so its trial runs start between two of its moments.
        return mayStart && state.isPlaying && awaitsPlan ? LiveJob::PlanRun : LiveJob::None;

    // The reference for a refinement or for a run in time costs so much that it waits until the view needs it.
    const bool wantsReference = shown.awaitsReference() && (state.needs.errors || !(scene.time || toleranceOf(scene)));
    if (mayStart && state.isRefining() && state.findings.finest)
        return LiveJob::Refine;
    if (shown.kind == Result::Kind::StandIn || shown.awaitsMeasuring() || (wantsReference && state.findings.reference))
        return LiveJob::Picture;
    if (!mayStart)
        return LiveJob::None;
    if (scene.time && shown.solution && !state.findings.isRangeForecast)
        return LiveJob::ForecastRange;
    if (awaitsPlan)
        return LiveJob::PlanRun;
    if (!state.isPlaying && shown.awaitsEstimateOfRun())
        return LiveJob::EstimateMoment;
    return wantsReference ? LiveJob::SolveForReference : LiveJob::None;
}

} // namespace ifelab
