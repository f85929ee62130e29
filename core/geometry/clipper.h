#pragma once

// Piecewise linear pieces and interfaces, for pictures. Integrals use the rules of cutter.h instead.

#include "core/geometry/level_set.h"

#include <map>

namespace ifelab {

/// Divides simplices into small flat ones that each lie on one side of a level set.
class Clipper {
public:
    /// Which simplices are divided further: all in which the gradient turns, or only those whose corners have one sign.
    /// The second choice leaves no cracks, since a crossed simplex then has the same edges as its neighbours.
    enum class Search { WhereItBends, WhereItHides };

    explicit Clipper(int dimension, Search search = Search::WhereItBends) : dimension_(dimension), search_(search) {}

    /// Divides a simplex evenly, and clips the parts. A part whose corners agree in sign may still hide a bubble or a
    /// strip, so it may be divided again, up to `searches` times.
    void add(const LevelSet& levelSet, const Simplex& simplex, int divisions, int searches);

    const std::vector<Point>& points() const { return points_; }
    /// The indices of dimension + 1 points for each simplex.
    const std::vector<Id>& simplices(Side side) const { return simplices_[side]; }
    /// The interface: `dimension` corners for each facet.
    const std::vector<Point>& facets() const { return facets_; }

private:
    using Corners = std::array<Id, 4>;

    bool isWorthSearching(const Corners& corners) const;
    Id crossing(const LevelSet& levelSet, Id minus, Id plus);
    void split(const LevelSet& levelSet, const Corners& corners);

    int dimension_;
    Search search_;
    std::vector<Point> points_;
    std::vector<Sample> samples_;
    std::map<std::pair<Id, Id>, Id> crossings_;
    PerSide<std::vector<Id>> simplices_;
    std::vector<Point> facets_;
};

} // namespace ifelab
