#pragma once

#include "core/pictures/result.h"
#include "ui/document/worker.h"

namespace ifelab {

/// Keeps a Result in step with a scene that changes.
class LiveSolve : public QObject {
    Q_OBJECT
public:
    LiveSolve();

    void request(const Scene& scene, const PictureRequest& picture);
    /// Forgets the scene and the result.
    void clear();
    void stop();
    /// After a stop.
    void resume();

    /// The last good one, which may be of an older scene. Null before the first.
    const std::shared_ptr<const Result>& result() const { return result_; }
    /// Why the newest scene has no result, or no solution.
    std::optional<Error> error() const;
    bool isCurrent() const { return result_ && result_->model.scene == scene_; }
    bool isStopped() const { return stopped_; }
    const Worker& worker() const { return worker_; }

signals:
    void resultChanged();
    /// The result, the error, or whether work is going on.
    void stateChanged();

private:
    std::optional<Scene> scene_;
    PictureRequest picture_;
    std::shared_ptr<const Result> result_;
    std::optional<Error> error_;
    bool stopped_ = false;
    Worker worker_;
};

} // namespace ifelab
