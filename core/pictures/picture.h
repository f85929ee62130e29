#pragma once

// Everything that the main view draws, as plain arrays, so that the window does no numerics.

#include "core/pictures/fields.h"

namespace ifelab {

/// Triangles with the fields on them. The fields are empty if there is no solution.
struct Sheet {
    Tessellation tiles;
    Fields fields;
    Vector cellError;      ///< at each point, the L2 error of its cell
    Vector cellEstimate;   ///< at each point, the estimate of its cell's error in energy
    std::vector<Id> seams; ///< pairs of points along the interface, on both sides of it
};

/// The optional parts of a picture that the view wants.
struct PictureRequest {
    enum class FluxLines { None, Arrows, Streamlines };

    FluxLines fluxLines = FluxLines::None;
    bool chords = false;
    bool seams = false;
    bool cutCells = false; ///< in 3D
    /// In 3D: where to slice, and from which side to read the fields on the interface.
    Slice slice;
    Side interfaceSide = Minus;
    bool outflow = false;

    bool operator==(const PictureRequest&) const = default;
};

struct Picture {
    Sheet domain;    ///< the box, or in 3D the slice
    Sheet interface; ///< in 3D only
    /// The edges of the cells, or in 3D of their sections by the slice. Empty where they would be too dense to see.
    Segments edges;
    /// In 3D: the outer faces, three corners each, of the cut cells in the half of the box where x is low.
    std::vector<Point> cutCellFaces;
    /// The edges that a method added to the scene's mesh.
    Segments extraEdges;
    Segments chords;
    Segments fluxLines;
};

/// The parts of a picture that need no solution, and so can be made during the solve.
Picture barePicture(const Model& model, const PictureRequest& request, const Control& control = {});
/// Adds the fields and the lines to a bare picture. The solution may be null, and the reference empty.
void completePicture(Picture& picture, const Model& model, const Solution* solution, const ReferenceSolution& reference,
                     const PictureRequest& request, const Control& control = {});
/// Fills a field of the sheets that is constant on each cell.
void addCellValues(Picture& picture, const Mesh& mesh, Vector Sheet::*field,
                   const std::function<double(Id cell)>& valueOf, const Control& control = {});

/// The edges of a cell.
Segments edgesOf(const Mesh& mesh, Id cell);

} // namespace ifelab
