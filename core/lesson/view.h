#pragma once

// How a scene is looked at, as plain values: the quantity shown, the inspected cell, the camera, and so on.

#include "core/pictures/picture.h"
#include "core/scene/scene.h"

#include <set>

namespace ifelab {

enum class Quantity { Mesh, Solution, Error, CellError, Flux, Estimate };
/// Playground takes the cell out of the mesh, so that the user can drag its corners and its cut.
enum class InspectorMode { Function, Standard, Difference, Global, Playground };
enum class InspectorPage { Definition, Formulas, Jumps, Numbers };
enum class OverlayChoice { Nodes, Quadrature, Normals, Chord, FictitiousElement, ExtendedArc, Patch, Coordinates };

/// The words of the file format, in the order of the enumerations.
inline const std::vector<std::string> quantityNames{"mesh", "solution", "error", "cell-error", "flux", "estimate"};
inline const std::vector<std::string> overlayNames{
    "nodes", "quadrature", "normals", "chord", "fictitious-element", "extended-arc", "patch", "coordinates"};

inline bool isPerCell(Quantity quantity) {
    return quantity == Quantity::CellError || quantity == Quantity::Estimate;
}

/// How the main view draws a result.
struct Display {
    Quantity quantity = Quantity::Mesh;
    bool surface = false;
    bool contours = false;
    bool edges = true;
    bool logScale = false;
    std::optional<std::array<double, 2>> lockedRange;
    PictureRequest::FluxLines fluxLines = PictureRequest::FluxLines::Streamlines;
    bool chords = false;
    // In 3D:
    Slice slice;
    Side interfaceSide = Minus;
    bool showSlice = true;
    bool showInterface = true;
    bool showCutCells = true;

    bool outflow = false; ///< whether to show the outflows even if no wall has a condition of its own

    bool operator==(const Display&) const = default;
};

/// What the inspector looks at.
struct Focus {
    /// A place rather than a cell, so that it outlives a change of mesh. Without one, a well-cut cell is chosen.
    std::optional<Point> point;
    InspectorMode mode = InspectorMode::Function;
    int function = 0;
    std::set<OverlayChoice> overlays{OverlayChoice::Nodes,       OverlayChoice::Chord, OverlayChoice::FictitiousElement,
                                     OverlayChoice::ExtendedArc, OverlayChoice::Patch, OverlayChoice::Coordinates};
    InspectorPage page = InspectorPage::Definition;
    int jump = 0; ///< of the value, the flux, the Laplacian or the second derivative, from 0 to 3
    /// The name of the path along which the jump is plotted. If the cell has no such path, the arc is taken.
    std::string along;

    bool operator==(const Focus&) const = default;
};

/// Where the viewer stands. Views that share one are linked.
struct Camera {
    double azimuth = -58; ///< in degrees
    double elevation = 28;
    double zoom = 1;
    Point target = Point::Zero(); ///< from the middle of the box, in halves of its longest side

    bool operator==(const Camera&) const = default;
};

/// A way of looking at a scene. A lesson's step has one, and so has a scene that was saved from the window.
struct View {
    Display display;
    Focus focus;
    Camera camera;
    std::optional<MethodChoice> comparison;      ///< a second method, to compare with the scene's
    std::optional<std::array<Point, 2>> profile; ///< the ends of a line along which the solution is plotted
    /// The step in time, or the mesh of a refinement, from 0. By default the first step, and the last mesh.
    std::optional<int> step{};

    bool operator==(const View&) const = default;
};

} // namespace ifelab
