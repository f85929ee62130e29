// What the window computes next for a scene that is being edited, without a window.

#include "core/live/policy.h"
#include "core/live/stand_in.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

const std::string withoutExact = "interface.level_set=r - 0.5;minus.beta=5;boundary.value=x";

LiveState askedFor(const Scene& scene, std::optional<int> step = {}) {
    LiveState state{LiveTask{scene, step}};
    state.findings.timeline = scene.time ? std::make_shared<Timeline>(scene) : nullptr;
    return state;
}

void showResult(LiveState& state, Result result, Result::Kind kind) {
    result.kind = kind;
    if (!result.evolution && kind != Result::Kind::StandIn)
        state.findings.finest = result.solution;
    state.shown = {std::make_shared<const Result>(std::move(result)), *state.task, state.sceneVersion};
}

void showMeasured(LiveState& state, Result::Kind kind = Result::Kind::Final) {
    const Scene& scene = state.task->scene;
    Result result = scene.time ? Result::atStep(*state.findings.timeline, scene, state.task->step.value_or(0), {})
                               : Result::of(scene, {});
    result.measure();
    showResult(state, std::move(result), kind);
}

LiveJob jobAtRest(const LiveState& state) {
    return nextJob(state, true, false);
}

class Live : public QObject {
    Q_OBJECT
private slots:
    void aPictureComesFirstThenItsNormsAndThenTheReference() {
        LiveState state = askedFor(typedScene(withoutExact + ";mesh.n=8"));
        QVERIFY(pictureSource(state) == PictureSource::FirstMesh && solvesFromScratch(state));
        QVERIFY(jobAtRest(state) == LiveJob::None); // until the picture has come

        showResult(state, Result::of(state.task->scene, {}), Result::Kind::Final);
        QVERIFY(nextJob(state, false, false) == LiveJob::None);
        QVERIFY(jobAtRest(state) == LiveJob::Picture && pictureSource(state) == PictureSource::ShownResult);

        showMeasured(state);
        QVERIFY(jobAtRest(state) == LiveJob::SolveForReference && nextJob(state, true, true) == LiveJob::None);
        state.findings.reference = ErrorReference::solvedFor(state.task->scene);
        QVERIFY(jobAtRest(state) == LiveJob::Picture);

        Result compared = *state.shown.result;
        compared.compareWith(*state.findings.reference);
        compared.measure();
        QVERIFY(compared.errors && compared.picture.domain.fields.error.size() > 0);
        showResult(state, compared, Result::Kind::Final);
        QVERIFY(jobAtRest(state) == LiveJob::None);
    }

    void aStandInIsReplacedOnceTheChangesRest() {
        LiveState state = askedFor(sceneOf("circle-benchmark", "mesh.n=8"));
        showMeasured(state, Result::Kind::StandIn);
        QVERIFY(state.isCurrent() && !state.isAnswered() && nextJob(state, false, false) == LiveJob::None);
        QVERIFY(jobAtRest(state) == LiveJob::Picture && pictureSource(state) == PictureSource::FirstMesh);
    }

    void aSceneThatComesBackIsSolvedAgain() {
        LiveState state = askedFor(sceneOf("circle-benchmark", "mesh.n=8"));
        showMeasured(state);
        QVERIFY(state.isAnswered() && !solvesFromScratch(state));
        state.sceneVersion += 2;
        state.findings = {};
        QVERIFY(!state.isCurrent() && solvesFromScratch(state));
    }

    void aRefinementRunsUnlessStoppedAndItsReferenceWaitsForTheView() {
        LiveState state = askedFor(typedScene(withoutExact + ";mesh.n=8;mesh.tolerance=0.001"));
        showMeasured(state, Result::Kind::Provisional);
        QVERIFY(state.isRefining() && jobAtRest(state) == LiveJob::Refine);
        state.isStopped = true;
        QVERIFY(jobAtRest(state) == LiveJob::None);

        state.isStopped = false;
        state.findings.isRefined = true;
        state.findings.meshes.assign(3, state.shown.result->model.baseMesh);
        QVERIFY(pictureSource(state) == PictureSource::FinestSolution);
        showMeasured(state);
        QVERIFY(jobAtRest(state) == LiveJob::None);
        state.needs.errors = true;
        QVERIFY(jobAtRest(state) == LiveJob::SolveForReference);
        state.task->step = 1;
        QVERIFY(pictureSource(state) == PictureSource::EarlierMesh && !solvesFromScratch(state));
    }

    void aRunGetsItsRangeThenItsPlanAndThenAnEstimate() {
        LiveState state = askedFor(typedScene(withoutExact + ";time.end=1;time.steps=4"), 1);
        QVERIFY(pictureSource(state) == PictureSource::Timeline && solvesFromScratch(state));
        showMeasured(state, Result::Kind::Provisional);
        QVERIFY(state.isAnswered() && jobAtRest(state) == LiveJob::ForecastRange);
        state.findings.isRangeForecast = true;
        QVERIFY(jobAtRest(state) == LiveJob::PlanRun);

        state.findings.isRefined = true;
        QVERIFY(!state.isAnswered());
        showMeasured(state);
        QVERIFY(jobAtRest(state) == LiveJob::EstimateMoment);
        state.findings.estimated = state.shown.result->evolution;
        QVERIFY(pictureSource(state) == PictureSource::EstimatedMoment);
    }

    void aPlayingRunIsPlannedWithoutARestAndGetsNoEstimates() {
        LiveState state = askedFor(typedScene(withoutExact + ";time.end=1;time.steps=4"), 1);
        showMeasured(state, Result::Kind::Provisional);
        QVERIFY(nextJob(state, false, false) == LiveJob::None);
        state.isPlaying = true;
        QVERIFY(nextJob(state, false, false) == LiveJob::PlanRun && nextJob(state, false, true) == LiveJob::None);
        state.findings.isRefined = state.findings.isRangeForecast = true;
        showMeasured(state);
        QVERIFY(jobAtRest(state) == LiveJob::None);
    }

    void aChangeWhilePlayingGoesOnFromTheShownStateUnlessTheBoxChanges() {
        LiveState state = askedFor(typedScene(withoutExact + ";time.end=1;time.steps=4;mesh.n=8"), 1);
        showMeasured(state);
        state.task = {state.task->scene, 2, true};
        QVERIFY(pictureSource(state) == PictureSource::Timeline);
        state.task->scene.sides[Minus].beta = "7";
        QVERIFY(pictureSource(state) == PictureSource::ShownEvolution && !solvesFromScratch(state));
        state.task->scene.domain.max[0] = 2;
        QVERIFY(pictureSource(state) == PictureSource::Timeline);
    }

    void onlyASlowSceneGetsAStandIn() {
        const Scene scene = sceneOf("circle-benchmark", by("cauchy", 2, 64));
        StandInChooser chooser;
        chooser.recordTime(scene, 0.05, false);
        QVERIFY(!chooser.standInFor(scene));
        chooser.recordTime(scene, 0.5, false);
        chooser.recordTime(scene, 0.5, true);
        const Scene coarse = chooser.standInFor(scene).value();
        QVERIFY(coarse.mesh.n < 64 && coarse.interface == scene.interface && coarse.method == scene.method);
    }
};

const Registration<Live> liveSuite("live");

} // namespace
} // namespace ifelab::test

#include "live.moc"
