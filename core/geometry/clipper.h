#pragma once

// Piecewise linear pieces and borders, for pictures. Integrals use the rules of cutter.h instead.

#include "core/geometry/cell_pieces.h"
#include <map>

namespace ifelab {

/// Divides simplices into small flat ones that each lie in one piece of a cut cell.
class Clipper {
public:
    /// Which simplices are divided further: all in which the gradient turns, or only those whose corners have one sign.
    /// The second choice leaves no cracks, since a crossed simplex then has the same edges as its neighbours.
    enum class Search { WhereItBends, WhereItHides };

    /// The flat facets between two pieces, with `dimension` corners for each.
    struct Border {
        std::vector<Point> corners;
        std::vector<const LevelSet*> sheets; ///< for each facet, the branch that it lies on
    };

    /// The cut must outlive the clipper.
    Clipper(const CellPieces& cut, int dimension, Search search = Search::WhereItBends)
        : cut_(cut), dimension_(dimension), search_(search), simplices_(cut.count()) {}

    /// Divides a simplex evenly, and clips the parts. A part whose corners agree in sign may still hide a bubble or a
    /// strip, so it may be divided again, up to `searches` times.
    void add(const Simplex& simplex, int divisions, int searches) { add(cut_.branches, simplex, divisions, searches); }
    /// The same, for a cell that was cut by chords, and so has no branches of its own.
    void add(const Branches& branches, const Simplex& simplex, int divisions, int searches);

    const std::vector<Point>& points() const { return points_; }
    /// The indices of dimension + 1 points for each simplex.
    const std::vector<Id>& simplices(int piece) const { return simplices_[piece]; }
    /// The keys are the two pieces, in ascending order.
    const std::map<std::array<int, 2>, Border>& borders() const { return borders_; }
    /// The corners of all the borders.
    std::vector<Point> facets() const;

private:
    using Corners = std::array<Id, 4>;

    const Sample& sampleOf(Id point, std::size_t branch) const { return samples_[point * branches_->size() + branch]; }
    void addSamples(const Point& point);
    bool isWorthSearching(const Corners& corners, std::size_t branch) const;
    Id crossing(Id minus, Id plus, std::size_t branch);
    void split(const Corners& corners, std::size_t next, Signs signs);
    void keep(const Corners& corners, Signs signs);

    const CellPieces& cut_;
    const Branches* branches_ = nullptr;
    int dimension_;
    Search search_;
    std::vector<Point> points_;
    std::vector<Sample> samples_; ///< of each branch, point after point
    std::map<std::pair<Id, Id>, Id> crossings_;
    std::vector<std::vector<Id>> simplices_;
    std::map<std::array<int, 2>, Border> borders_;
};

} // namespace ifelab
