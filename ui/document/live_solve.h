#pragma once

#include "core/pictures/result.h"
#include "core/solution/pace.h"
#include "ui/document/worker.h"

#include <atomic>
#include <chrono>

namespace ifelab {

/// Keeps a Result in step with a scene that changes.
///
/// While changes come quickly, each gets only what keeps up with the pointer: a picture, of a coarser scene if need be,
/// and now and then its norms. The rest follows when they stop: the true solve, the refinement and the reference.
/// A scene with time plays at once on its first mesh, until trial runs have found the mesh and the steps that it needs.
class LiveSolve : public QObject {
    Q_OBJECT
public:
    struct Task {
        Scene scene;
        std::optional<int> step; ///< as in a View
        /// Whether the step follows on the last one shown, even if that was of another scene.
        bool flowsOn = false;

        bool operator==(const Task&) const = default;
    };
    struct Wishes {
        PictureRequest picture;
        bool cellValues = false;
        bool errors = false; ///< even if a reference is dear

        bool operator==(const Wishes&) const = default;
    };

    LiveSolve();

    void request(const Task& task, const Wishes& wishes);
    /// Forgets the scene and the result.
    void clear();
    void stop();
    /// While the moments of a run follow one another, none is worth an estimate.
    void setPlaying(bool playing);
    /// After a stop.
    void resume();

    /// The last good one, which may be of an older scene. Null before the first.
    const std::shared_ptr<const Result>& result() const { return shown_.result; }
    /// The newest result that has nothing left to measure. Null only if `result` is.
    const std::shared_ptr<const Result>& settled() const { return settled_.result; }
    /// Why the newest scene has no result, or no solution.
    std::optional<Fault> error() const;
    /// How many meshes the refinement has made so far.
    int meshCount() const { return countOf(findings_.meshes); }
    /// The least and the greatest value that the solution is likely to reach in time.
    const std::optional<std::array<double, 2>>& foreseen() const { return findings_.range; }

    /// From a scene that gave no result until the next that gives one.
    bool isFailing() const { return error_.has_value(); }
    /// A stand-in counts, and so does a mesh on the way.
    bool isCurrent() const { return shown_.result && shown_.edition == edition_ && shown_.task == task_; }
    /// Whether the result is the one that was asked for.
    bool isAnswered() const;
    /// Of a steady scene.
    bool isRefining() const;
    /// Whether a scene with time still awaits its trial runs.
    bool isPlanning() const;
    bool isWorking() const { return worker_.isBusy() || sequel_.isBusy(); }
    bool isBusy() const { return isWorking() || rest_.isActive(); }
    bool isStopped() const { return stopped_; }

signals:
    void resultChanged();
    /// The result, the error, or whether work is going on.
    void stateChanged();
    void progressed(const QString& stage, double fraction);

private:
    using Clock = std::chrono::steady_clock;
    using Maker = std::function<Result(const Control&)>;

    struct Shown {
        std::shared_ptr<const Result> result;
        Task task;
        int edition = 0;
    };
    /// What has been found out about the present scene.
    struct Findings {
        std::shared_ptr<const Solution> finest;
        std::vector<std::shared_ptr<const Mesh>> meshes;
        bool isRefined = false;
        std::optional<Yardstick> yardstick;
        std::shared_ptr<Timeline> timeline;
        std::optional<Evolution> estimated; ///< the present moment, with its estimate
        bool isSurveyed = false;
        std::optional<std::array<double, 2>> range;
    };

    /// Makes the best result of the task that the findings and the hurry allow, and shows it.
    void produce();
    Maker makerInTime() const;
    Maker steadyMaker() const;
    void show(const Shown& shown);
    /// Starts whatever the shown result still lacks.
    void carryOn();
    void refineOn();
    void planRun();
    void estimateMoment();
    void survey();
    void solveForReference();
    void returnToSettled();
    void fail(const Fault& error);

    std::optional<Task> task_;
    Wishes wishes_;
    Findings findings_;
    int edition_ = 0; ///< counts the scenes, since one that comes back has lost its findings
    Shown shown_;
    Shown settled_;
    std::optional<Fault> error_;
    Pace pace_;
    bool hurried_ = false;
    bool stopped_ = false;
    bool isPlaying_ = false;
    Clock::time_point lastChange_;
    std::atomic<Clock::time_point> nextMeasure_; ///< read by the worker
    QTimer rest_;
    Worker worker_; ///< makes results
    Worker sequel_; ///< makes findings
};

} // namespace ifelab
