#pragma once

#include "core/analysis/errors.h"
#include "core/files/table.h"

namespace ifelab {

/// The outcome of one solve in a study.
struct Trial {
    int n = 0;    ///< 0 for a mesh that was refined
    double h = 0; ///< for a refined mesh, that of a uniform one with as many cells
    Id unknowns = 0;
    double seconds = 0;
    ErrorNorms errors;
    std::vector<Notice> warnings;
    std::optional<ErrorEstimate> estimate{};
    int steps = 0; ///< 0 if the scene is steady
    double dt = 0;
};

/// What a study makes finer. The errors of a scene with time are those at its end.
enum class Refining { Space, Time, Both };
inline const std::vector<std::string> refiningNames{"space", "time", "both"};

/// The scene of each trial. The sizes are values of mesh.n, or for Time, of time.steps. For Both, the smallest mesh has
/// the scene's steps, and the others more in proportion. A study states its meshes and its steps, so that it compares
/// like with like. Throws if that needs a [time] that the scene lacks.
std::vector<Scene> trialScenes(const Scene& scene, Refining refining, const std::vector<int>& sizes);
/// The finest of those scenes, which referenceFor should be given.
const Scene& finestOf(const std::vector<Scene>& trials);

/// Measures the errors against the exact solution, or against `fallback` if the problem has no exact solution.
Trial trialOf(const Solution& solution, const ReferenceSolution& fallback, const Control& control);

/// One method and degree under refinement.
struct Convergence {
    std::string label;
    std::vector<Trial> trials;

    /// The order observed between a trial and the one before it: in h, or in dt if they have the same mesh.
    std::optional<double> rate(std::size_t trial, const std::string& norm) const;
};

/// Makes a trial for each mesh of the scene's refinement, and passes each to `onTrial`. The last has the warnings.
std::vector<Trial> refinementTrials(const Scene& scene, const ReferenceSolution& fallback, const Control& control,
                                    const std::function<void(const Trial&)>& onTrial = {});

/// The table has a column for the method if there are several, and columns for the steps if there is time.
Table convergenceTable(const std::vector<Convergence>& studies, const std::vector<std::string>& norms);

/// Reads a list such as "8, 16, 32". Errors name `key`.
std::vector<int> parseMeshSizes(const std::string& text, const std::string& key);

/// The same for numbers of steps in time.
std::vector<int> parseStepCounts(const std::string& text, const std::string& key);

} // namespace ifelab
