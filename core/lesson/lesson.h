#pragma once

// A lesson: steps that each set a scene and a view, and say what to look at. docs/lessons.md describes the file.

#include "core/base/types.h"
#include "core/scene/scene.h"

#include <filesystem>

namespace ifelab {

inline constexpr int lessonFormat = 1;

enum class Quantity { Mesh, Solution, Error, CellError, Flux };
enum class InspectorMode { Function, Standard, Difference, Global, Playground };
enum class StudyKind { None, Convergence, Sweep, Profile };
enum class OverlayChoice { Nodes, Quadrature, Normals, Chord, FictitiousElement, ExtendedArc, Patch };

/// The words of the file format, in the order of the enumerations.
inline const std::vector<std::string> quantityNames{"mesh", "solution", "error", "cell-error", "flux"};
inline const std::vector<std::string> inspectorModeNames{"function", "standard", "difference", "global", "playground"};
inline const std::vector<std::string> overlayNames{
    "nodes", "quadrature", "normals", "chord", "fictitious-element", "extended-arc", "patch"};

struct LessonStep {
    std::string title;
    std::string text;
    Scene scene;

    Quantity view = Quantity::Mesh;
    bool surface = false;
    bool logScale = false;
    std::optional<MethodChoice> compare;

    std::optional<Point> inspect;
    InspectorMode inspector = InspectorMode::Function;
    int function = 0;
    std::optional<std::vector<OverlayChoice>> overlays;

    StudyKind study = StudyKind::None;
    std::vector<int> sizes;
    std::vector<MethodChoice> methods;
    int against = 0; ///< h, unknowns or time
    std::string sweepKey;
    std::optional<std::array<double, 2>> sweepRange;
    int sweepQuantity = 0; ///< as SweepQuantity
    std::array<Point, 2> line{Point::Zero(), Point::Zero()};
};

struct Lesson {
    std::string title;
    std::string summary;
    std::vector<LessonStep> steps;
};

/// Scene files that it names are looked for in `folder`. Every step is checked, and an Error names the line.
Lesson readLesson(std::string_view toml, const std::filesystem::path& folder = {});

/// From a file or a built-in lesson.
Lesson loadLesson(const std::string& fileOrName);

/// The title and the summary, without the work of checking the steps.
std::pair<std::string, std::string> lessonHeading(std::string_view toml);

/// Whether this text is a lesson rather than a scene.
bool isLesson(std::string_view toml);

} // namespace ifelab
