#pragma once

// The patches of patch reconstruction: which cells' values determine the polynomial of each piece.

#include "core/base/lists.h"
#include "core/geometry/cut_mesh.h"
#include "core/space/monomials.h"

namespace ifelab {

/// A least-squares fit to values at the barycentres of some cells.
struct Patch {
    std::vector<Id> cells; ///< in ascending order
    /// A column for each cell, with a polynomial in the steps of the grid from the patch's own cell. Translates share
    /// it.
    std::shared_ptr<const Matrix> fit;
};

/// A frame in steps of the grid, shrunk so that the barycentres of a patch fill its unit ball. The condition of the fit
/// is judged there.
Frame scaledTo(Points barycentres, Frame inSteps);

class PatchFinder {
public:
    PatchFinder(const CutMesh& geometry, int degree, int size, const Control& control);

    const std::vector<Point>& barycentres() const { return barycentres_; }
    /// Takes a vector to steps of the grid.
    Eigen::Matrix3d toSteps() const { return perLength_.asDiagonal(); }
    /// The uncut cell whose polynomial a piece of a cut cell borrows, if its part of that side has any.
    Id host(Id cell, Side side) const;
    /// The nearest cells of an uncut cell's side, and more while the fit is ill-conditioned. Empty if there are too
    /// few.
    std::optional<Patch> patch(Id cell) const;

private:
    /// The patch of a cell of a structured mesh where only walls are in its way. Like cells have its translates.
    struct Pattern {
        Patch patch;              ///< with numbers counted from the cell's
        std::vector<Id> searched; ///< likewise
        Eigen::Array3i steps;     ///< to the cell's square
        Eigen::Array3i reach;     ///< of the search, in squares
    };

    void findPatterns(const Control& control);
    Pattern patternAt(Id cell) const;
    /// Null if the cell has none.
    const Pattern* patternFor(Id cell) const;
    /// With no side, all cells count. `candidates` starts as the cell alone, and ends as all that were looked at.
    std::optional<Patch> search(std::optional<Side> side, std::vector<Id>& candidates) const;
    Eigen::Array3i stepsTo(Id cell) const;
    /// Adds the next layer of a breadth-first search from `cells[start...]`. Returns whether there was one.
    bool addLayer(std::optional<Side> side, std::vector<Id>& cells, std::size_t& start) const;
    double distance(const Point& from, Id cell) const;

    const CutMesh& geometry_;
    const Monomials& monomials_;
    int size_;
    Point perLength_;
    std::vector<Point> barycentres_;
    Lists neighbours_;
    /// For the cells of a small grid, which has the squares within `margin_` of each wall and one for all between them.
    std::vector<Pattern> patterns_;
    Eigen::Array3i margin_ = Eigen::Array3i::Zero();
};

} // namespace ifelab
