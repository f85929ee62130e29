#pragma once

// Decides what to compute next for a scene that is being edited. The decisions are pure functions of what is wanted and
// of what has been computed so far. They use no clock, thread or mouse; the window's LiveSolve runs the jobs.
//
// A picture comes first: on the first mesh, or of a coarser stand-in while the scene changes quickly. Once the changes
// rest, the jobs that improve on that picture follow one by one, in the order of `nextJob`.

#include "core/pictures/result.h"

namespace ifelab {

/// What is to be solved.
struct LiveTask {
    Scene scene;
    std::optional<int> step; ///< as in a View
    /// Whether to step on in time from the state that is shown, even if that is of an earlier version of the scene.
    bool continuesRun = false;

    bool operator==(const LiveTask&) const = default;
};

/// What the view needs of the result.
struct ViewNeeds {
    PictureRequest picture;
    bool cellValues = false; ///< the error or the estimate of each cell
    bool errors = false;     ///< even if they take a costly reference solution

    bool operator==(const ViewNeeds&) const = default;
};

struct ShownResult {
    std::shared_ptr<const Result> result;
    LiveTask task;
    int sceneVersion = 0;
};

/// The first mesh of a scene, kept for the later versions of the scene that have the same one. Moving the interface
/// does not change the mesh, and an unstructured one can take longer to make than to solve on.
struct KeptMesh {
    Domain domain;
    MeshChoice choice;
    std::shared_ptr<const Mesh> mesh;

    /// Returns null if the scene has another mesh.
    std::shared_ptr<const Mesh> of(const Scene& scene) const {
        return scene.domain == domain && scene.mesh == choice ? mesh : nullptr;
    }
};

/// What the jobs have found out about the present version of the scene.
struct Findings {
    std::shared_ptr<const Solution> finest;          ///< of a steady scene
    std::vector<std::shared_ptr<const Mesh>> meshes; ///< of its refinement so far
    bool isRefined = false;                          ///< whether the refinement or the trial runs have ended
    std::optional<ErrorReference> reference;
    std::shared_ptr<Timeline> timeline;
    std::optional<Evolution> estimated; ///< the wanted moment, with its estimate
    bool isRangeForecast = false;
    std::optional<std::array<double, 2>> range; ///< from `forecastRange`
};

struct LiveState {
    std::optional<LiveTask> task;
    ViewNeeds needs;
    /// Counts the changes of the scene. An undo brings back an equal scene, but not its findings.
    int sceneVersion = 0;
    Findings findings;
    ShownResult shown;
    KeptMesh firstMesh;
    KeptMesh standInMesh;
    bool isStopped = false; ///< by the user
    bool isPlaying = false; ///< through the moments or the meshes

    int meshCount() const { return countOf(findings.meshes); }
    /// Whether the shown result belongs to the task. It may still be a stand-in, or provisional.
    bool isCurrent() const { return shown.result && shown.sceneVersion == sceneVersion && shown.task == task; }
    /// Whether the shown result is at the very mesh or moment that the task asks for.
    bool isAnswered() const;
    /// Whether a steady scene has a refinement still to come or to finish.
    bool isRefining() const;
    /// Whether a scene with time still awaits the trial runs that choose its mesh and its steps.
    bool isPlanning() const;
};

/// What the next picture is made from.
enum class PictureSource {
    ShownResult,     ///< which is only drawn again
    FirstMesh,       ///< a solve on the scene's own mesh
    EarlierMesh,     ///< a solve on one of the refinement's meshes
    FinestSolution,  ///< of the findings
    Timeline,        ///< steps in time from the nearest checkpoint
    EstimatedMoment, ///< of the findings
    ShownEvolution,  ///< steps in time from the shown state, with the changed scene
};
/// The state must have a task.
PictureSource pictureSource(const LiveState& state);
/// Whether that picture takes a whole solve. Only then may a stand-in replace it.
bool solvesFromScratch(const LiveState& state);

/// All jobs but Picture share one background worker, so that a picture never waits for them.
enum class LiveJob { None, Picture, Refine, ForecastRange, PlanRun, EstimateMoment, SolveForReference };
/// The job to start once a result is shown. `isAtRest` says whether the task has stayed the same for a moment.
LiveJob nextJob(const LiveState& state, bool isAtRest, bool isBackgroundBusy);

} // namespace ifelab
