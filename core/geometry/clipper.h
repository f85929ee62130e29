#pragma once

#include "core/base/side.h"
#include "core/geometry/level_set.h"

#include <map>

namespace ifelab {

/// Freudenthal's division of the reference simplex.
struct Lattice {
    std::vector<Point> points;
    std::vector<Id> simplices;

    Lattice(int dimension, int divisions);
    static const Lattice& of(int dimension, int divisions);
};

/// Divides simplices into small flat ones that each lie on one side of a level set.
class Clipper {
public:
    /// Which simplices a search halves. One that is crossed then has a finer rim than its neighbours.
    enum class Search { WhereItBends, WhereItHides };

    explicit Clipper(int dimension, Search search = Search::WhereItBends);

    /// A simplex whose corners agree may still hide a bubble or a strip; `searches` halvings look for it.
    void add(const LevelSet& levelSet, const Simplex& simplex, int divisions, int searches);

    const std::vector<Point>& points() const { return points_; }
    /// The numbers of dimension + 1 points for each.
    const std::vector<Id>& simplices(Side side) const { return simplices_[side]; }
    /// The interface: `dimension` corners for each facet.
    const std::vector<Point>& facets() const { return facets_; }

private:
    using Corners = std::array<Id, 4>;

    bool isWorthSearching(const Corners& corners) const;
    Id crossing(const LevelSet& levelSet, Id minus, Id plus);
    /// Splits one crossed edge after another.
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
