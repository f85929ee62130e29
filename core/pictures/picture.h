#pragma once

// Everything that the main view draws, as plain arrays, so that the window does no numerics.

#include "core/pictures/fields.h"

namespace ifelab {

/// Triangles with the fields on them. The fields are empty if there is no solution.
struct Sheet {
    Tessellation tiles;
    Fields fields;
    Vector cellError;      ///< at each point, the L2 error of its cell
    Vector cellEstimate;   ///< and the estimate of its error in energy
    std::vector<Id> seams; ///< pairs of points along the interface, on both sides of it
};

/// Line segments, two points each.
using Segments = std::vector<Point>;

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
    /// Of the cells, or of their sections by the slice. Empty where they would be too dense to see.
    std::shared_ptr<const Segments> edges;
    /// In 3D: the outer faces, three corners each, of the cut cells in the half of the box where x is low.
    std::vector<Point> cutCellFaces;
    /// Those of the edges that a method added to the scene's mesh.
    Segments extraEdges;
    Segments chords;
    Segments fluxLines;
};

/// All that does not wait for the solution.
Picture barePicture(const Model& model, const PictureRequest& request, const Control& control = {});
/// Adds the fields and the lines to a bare picture. The solution may be null, and the reference empty.
void completePicture(Picture& picture, const Model& model, const Solution* solution, const ReferenceSolution& reference,
                     const PictureRequest& request, const Control& control = {});
/// Fills a field of the sheets that is constant on each cell.
void addCellValues(Picture& picture, const Mesh& mesh, Vector Sheet::*field,
                   const std::function<double(Id cell)>& valueOf, const Control& control = {});

/// The edges of a cell.
Segments edgesOf(const Mesh& mesh, Id cell);
/// Adds the segments between consecutive points.
void addLine(Segments& segments, const std::vector<Point>& points, bool closed);

} // namespace ifelab
