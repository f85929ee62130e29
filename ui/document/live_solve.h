#pragma once

#include "core/live/policy.h"
#include "core/live/stand_in.h"
#include "ui/document/worker.h"

#include <atomic>
#include <chrono>

namespace ifelab {

/// Keeps a Result in step with a scene that changes.
///
/// The functions of core/live/policy.h decide what is computed next. This class runs those jobs on two workers, one for
/// pictures and one for everything slower, files their findings, and notices when the changes have come to rest.
class LiveSolve : public QObject {
    Q_OBJECT
public:
    LiveSolve();

    /// `isInGesture` says that more changes are about to follow, so that a slow scene should get a stand-in.
    void request(const LiveTask& task, const ViewNeeds& needs, bool isInGesture);
    /// Forgets the scene and the result.
    void clear();
    void stop();
    /// Takes up the work that `stop` ended.
    void resume();
    /// While a run is playing, its moments get no estimates.
    void setPlaying(bool playing);

    /// The last good result, which may be of an older scene. Null before the first.
    const std::shared_ptr<const Result>& result() const { return state_.shown.result; }
    /// The newest result that has its norms and its estimate, or is a stand-in. Null only if `result` is.
    const std::shared_ptr<const Result>& measured() const { return measured_.result; }
    /// Why the newest scene has no result, or no solution.
    std::optional<Fault> error() const;
    /// Returns the mesh that a scene asks for, before any refinement. The latest one is kept.
    std::shared_ptr<const Mesh> firstMeshOf(const Scene& scene);
    /// How many meshes the refinement has made so far.
    int meshCount() const { return state_.meshCount(); }
    /// The least and the greatest value that the solution is likely to reach in time.
    const std::optional<std::array<double, 2>>& forecast() const { return state_.findings.range; }

    /// True from a scene that gave no result until the next that gives one.
    bool isFailing() const { return error_.has_value(); }
    /// LiveState explains these four.
    bool isCurrent() const { return state_.isCurrent(); }
    bool isAnswered() const { return state_.isAnswered(); }
    bool isRefining() const { return state_.isRefining(); }
    bool isStopped() const { return state_.isStopped; }
    bool isWorking() const { return pictures_.isBusy() || background_.isBusy(); }
    /// Whether a job is running, or may be about to start.
    bool isBusy() const { return isWorking() || rest_.isActive(); }

signals:
    void resultChanged();
    /// Sent when the result or the error changes, and when work starts or ends.
    void stateChanged();
    void progressed(const QString& stage, double fraction);

private:
    using Clock = std::chrono::steady_clock;

    void startNextJob(bool isAtRest);
    void makePicture();
    void refineMesh();
    void forecastValues();
    void planRun();
    void estimateMoment();
    void solveForReference();

    void show(const ShownResult& shown);
    void returnToMeasured();
    void fail(const Fault& error);

    LiveState state_;
    ShownResult measured_;
    std::optional<Fault> error_;
    StandInChooser standIns_;
    bool isChangingFast_ = false;
    Clock::time_point lastChange_;
    std::atomic<Clock::time_point> nextMeasure_; ///< read by the worker
    QTimer rest_;                                ///< fires once the task has stayed the same for long enough
    Worker pictures_;
    Worker background_;
};

} // namespace ifelab
