#pragma once

// The patches of patch reconstruction: which cells' values determine the polynomial of each piece.

#include "core/base/lists.h"
#include "core/geometry/cut_mesh.h"
#include "core/space/monomials.h"

namespace ifelab {

/// A least-squares fit to values at the barycentres of some cells.
struct Patch {
    std::vector<Id> cells; ///< in ascending order
    Frame frame;
    Matrix coefficients; ///< a column for each cell
};

class PatchFinder {
public:
    PatchFinder(const CutMesh& geometry, int degree, int size, const Control& control);

    const Point& barycentre(Id cell) const { return barycentres_[cell]; }
    /// The uncut cell whose polynomial a piece of a cut cell borrows, if its part of that side has any.
    Id host(Id cell, Side side) const;
    /// The nearest cells of an uncut cell's side, and more while the fit is ill-conditioned. Empty if there are too
    /// few.
    std::optional<Patch> patch(Id cell) const;
    /// For each cell, the first on its side whose patch is a translate of its own. Empty unless the mesh is structured.
    std::vector<Id> originalsAmong(const std::vector<Patch>& patches, const Control& control) const;

private:
    /// The patch of a cell of a structured mesh where nothing is in its way. Like cells have its translates.
    struct Pattern {
        Patch patch;              ///< with numbers counted from the cell's
        std::vector<Id> searched; ///< likewise
        Eigen::Array3i reach;     ///< of the search, in squares
    };

    void findPatterns();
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
    std::vector<Pattern> patterns_; ///< for one period of cells, or none
};

} // namespace ifelab
