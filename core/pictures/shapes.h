#pragma once

// Shape functions, sampled for drawing.

#include "core/analysis/inspection.h"
#include "core/pictures/picture.h"

namespace ifelab {

/// Functions sampled on a tessellation. `values` has a row for each point and a column for each function.
struct ShapeSheet {
    Tessellation tiles;
    Matrix values;
    /// Pairs of points that trace the rim of each piece.
    std::vector<Id> rims;
    /// In 2D: the true arc, where the pieces do not meet on it.
    Segments arc{};
};

/// All of a cell's functions. In 3D the tiles are the faces of the two pieces.
ShapeSheet cellShapes(const Inspection& inspection, Inspection::Show show, int divisions);

/// Some methods extend the polynomials of one side across the interface. This gives those polynomials over the whole
/// cell, or in 3D over its faces. Empty unless the inspection has an `extendedSide`.
ShapeSheet ghostShapes(const Inspection& inspection, int divisions);

/// In 3D: the triangles of the interface in a cell, with the four columns of Inspection::jumps.
ShapeSheet interfaceJumps(const Inspection& inspection, int function);

/// All of a tetrahedron's functions on its section by a plane, or throughout it.
ShapeSheet sectionShapes(const Inspection& inspection, Inspection::Show show, const Slice& slice);
ShapeSheet solidShapes(const Inspection& inspection, Inspection::Show show);

/// The global basis function that one of a cell's functions is a part of, over its whole support.
struct GlobalShape {
    ShapeSheet sheet;
    std::vector<Id> support;
    double largestJump = 0; ///< across the faces of the support, within each side
};
GlobalShape globalShape(const Inspection& inspection, int function);

} // namespace ifelab
