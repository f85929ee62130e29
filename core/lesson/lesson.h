#pragma once

// A lesson: steps that each set a scene and a view, and say what to look at. docs/lessons.md describes the file.

#include "core/lesson/view.h"

#include <filesystem>

namespace ifelab {

inline constexpr int lessonFormat = 2;

enum class StudyKind { None, Convergence, Sweep, Profile };

/// The title and the text are markup: mathematics stands between dollar signs, and \$ is a dollar sign.
struct LessonStep {
    std::string title;
    std::string text;
    Scene scene;
    View view;
    bool showsInspector = false;
    bool zoomsToCell = false;
    /// The keys of the scene that the step shows controls for. "study" stands for the controls of its study.
    std::vector<std::string> controls;

    /// The study that the step shows. The members below are the settings of a convergence study, and then of a sweep.
    StudyKind study = StudyKind::None;
    std::vector<int> sizes;
    std::vector<MethodChoice> methods;
    int against = 0; ///< the plot's horizontal axis: 0 for h, 1 for the unknowns and 2 for the time
    std::string norm = "l2";
    bool adaptive = false; ///< whether refined meshes are plotted beside the uniform ones
    int refining = 0;      ///< a value of Refining
    std::string sweepKey;
    std::optional<double> sweepFrom; ///< both ends are given, or neither
    std::optional<double> sweepTo;
    int sweepQuantity = 0; ///< a value of SweepQuantity

    bool operator==(const LessonStep&) const = default;
};

struct Lesson {
    std::string title;
    std::string summary;
    std::string next; ///< a built-in lesson, or a file relative to this one
    std::vector<LessonStep> steps;

    bool operator==(const Lesson&) const = default;
};

/// Scene files that the lesson names are looked for in `folder`. Every step is checked, and an Error names the line.
Lesson readLesson(std::string_view toml, const std::filesystem::path& folder = {});
/// Text that reads back as an equal lesson, and needs no other file.
std::string writeLesson(Lesson lesson);

/// From a file or a built-in lesson.
Lesson loadLesson(const std::string& fileOrName);

/// The title and the summary, without the work of checking the steps.
std::pair<std::string, std::string> lessonHeading(std::string_view toml);

/// Whether this text is a lesson rather than a scene.
bool isLesson(std::string_view toml);

/// The view that the window saved in the [view] table of a scene file, if there is one.
std::optional<View> readSavedView(std::string_view toml, const Scene& scene);
/// That table, with the keys that differ from their defaults.
std::string writeSavedView(View view, const Scene& scene);

/// What a step of this scene may list as its controls.
std::vector<std::string> controlKeys(const Scene& scene);
/// The controls of a step that lists none: the parameters and the study.
std::vector<std::string> usualControls(const Scene& scene);

} // namespace ifelab
