#pragma once

// A lesson: steps that each set a scene and a view, and say what to look at. docs/lessons.md describes the file.

#include "core/lesson/view.h"

#include <filesystem>

namespace ifelab {

inline constexpr int lessonFormat = 2;

enum class StudyKind { None, Convergence, Sweep, Profile };

/// Its texts are markup: mathematics stands between dollars, and a dollar after a backslash is a dollar.
struct LessonStep {
    std::string title;
    std::string text;
    Scene scene;
    View view;
    bool showsInspector = false;
    bool zoomsToCell = false;
    /// The keys of the scene that it has controls for, and "study" for those of its study.
    std::vector<std::string> controls;

    StudyKind study = StudyKind::None;
    std::vector<int> sizes;
    std::vector<MethodChoice> methods;
    int against = 0; ///< h, unknowns or time
    std::string norm = "l2";
    bool adaptive = false; ///< whether refined meshes are plotted beside the uniform ones
    int refining = 0;      ///< as Refining
    std::string sweepKey;
    std::optional<std::array<double, 2>> sweepRange;
    int sweepQuantity = 0; ///< as SweepQuantity

    bool operator==(const LessonStep&) const = default;
};

struct Lesson {
    std::string title;
    std::string summary;
    std::string next; ///< a built-in lesson, or a file relative to this one
    std::vector<LessonStep> steps;

    bool operator==(const Lesson&) const = default;
};

/// Files that it names are looked for in `folder`. Every step is checked, and an Error names the line.
Lesson readLesson(std::string_view toml, const std::filesystem::path& folder = {});
/// Text that reads back as an equal lesson, and needs no other file.
std::string writeLesson(const Lesson& lesson);

/// From a file or a built-in lesson.
Lesson loadLesson(const std::string& fileOrName);

/// The title and the summary, without the work of checking the steps.
std::pair<std::string, std::string> lessonHeading(std::string_view toml);

/// Whether this text is a lesson rather than a scene.
bool isLesson(std::string_view toml);

/// What a step of this scene may list as its controls.
std::vector<std::string> controlKeys(const Scene& scene);
/// Those of a step that lists none: the parameters, and the study's.
std::vector<std::string> usualControls(const Scene& scene);

/// Markup that shows this text as it is.
std::string asMarkup(std::string_view text);

} // namespace ifelab
