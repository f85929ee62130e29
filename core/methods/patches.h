#pragma once

// The patches of patch reconstruction: which cells' values determine the polynomial of each piece.

#include "core/base/lists.h"
#include "core/geometry/cut_mesh.h"
#include "core/polynomials/monomials.h"

namespace ifelab {

/// A least-squares fit to values at the barycentres of some cells.
struct Patch {
    std::vector<Id> cells; ///< in ascending order
    /// A column for each cell, with a polynomial in the frameOfHost of the patch's own cell. Translates of a patch
    /// share it.
    std::shared_ptr<const Matrix> fit;
};

/// The frame in which an uncut cell's polynomial is written. For a simplex it is that of the reference element.
Frame frameOfHost(const Mesh& mesh, Id cell);
/// A frame in steps of the grid, shrunk so that the barycentres of a patch fill its unit ball. The condition of the fit
/// is judged there.
Frame frameRound(const Mesh& mesh, const Point& centre, Points barycentres);

class PatchFinder {
public:
    PatchFinder(const CutMesh& geometry, int degree, int size, const Control& control);

    const std::vector<Point>& barycentres() const { return barycentres_; }
    /// The uncut cell whose polynomial a piece of a cut cell borrows, if its part of that side has any.
    Id host(Id cell, int piece) const;
    /// The nearest cells of an uncut cell's side, and more while the fit is ill-conditioned. Empty if there are too
    /// few.
    std::optional<Patch> patch(Id cell) const;

private:
    /// The patch of a cell of a structured mesh where only walls are in its way. Like cells take its translates without
    /// a search. This fast path saves a quarter of the time and the memory of a quadratic solve at n = 256.
    struct Pattern {
        Patch patch;              ///< with the cells' numbers relative to that of its own cell
        std::vector<Id> searched; ///< the cells that the search looked at, numbered likewise
        Eigen::Array3i steps;     ///< the indices (i, j, k) of the grid square that holds the cell
        Eigen::Array3i reach;     ///< of the search, in squares
    };

    void findPatterns(const Control& control);
    Pattern patternAt(Id cell) const;
    /// Returns null if no pattern fits the cell.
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
    Point perLength_; ///< 1 / the grid's spacing on each axis, so that distances are measured in squares
    std::vector<Point> barycentres_;
    Lists neighbours_;
    /// A pattern for each cell of a reduced grid. On each axis that grid keeps the `margin_` squares next to each wall,
    /// and one square that stands for all those between.
    std::vector<Pattern> patterns_;
    Eigen::Array3i margin_ = Eigen::Array3i::Zero();
};

} // namespace ifelab
