#pragma once

#include "core/pictures/result.h"
#include "ui/document/worker.h"

#include <atomic>
#include <chrono>

namespace ifelab {

/// Keeps a Result in step with a scene that changes.
///
/// Norms cannot be read as fast as pictures can be watched, so in a quick succession of results most are not measured.
/// The last one always is, a moment later.
class LiveSolve : public QObject {
    Q_OBJECT
public:
    LiveSolve();

    void request(const Scene& scene, const PictureRequest& picture, bool needsCellErrors);
    /// Forgets the scene and the result.
    void clear();
    void stop();
    /// After a stop.
    void resume();

    /// The last good one, which may be of an older scene. Null before the first.
    const std::shared_ptr<const Result>& result() const { return result_; }
    /// The newest result that has nothing left to measure. Null only if `result` is.
    const std::shared_ptr<const Result>& settled() const { return settled_; }
    /// Why the newest scene has no result, or no solution.
    std::optional<Fault> error() const;
    /// From a scene that gave no result until the next that gives one.
    bool isFailing() const { return error_.has_value(); }
    bool isCurrent() const { return result_ && result_->model.scene == scene_; }
    bool isBusy() const { return worker_.isBusy() || measureLater_.isActive(); }
    bool isStopped() const { return stopped_; }
    const Worker& worker() const { return worker_; }

signals:
    void resultChanged();
    /// The result, the error, or whether work is going on.
    void stateChanged();

private:
    using Clock = std::chrono::steady_clock;

    void show(const std::shared_ptr<const Result>& result);
    void returnToSettled();

    std::optional<Scene> scene_;
    PictureRequest picture_;
    bool needsCellErrors_ = false;
    std::atomic<Clock::time_point> nextMeasure_; ///< read by the worker
    QTimer measureLater_;
    std::shared_ptr<const Result> result_;
    std::shared_ptr<const Result> settled_;
    std::optional<Fault> error_;
    bool stopped_ = false;
    Worker worker_;
};

} // namespace ifelab
