#pragma once

#include "core/geometry/arrangement.h"
#include "core/geometry/partition.h"

namespace ifelab {

/// What counts as one piece of a cell.
enum class Grouping {
    Connected, ///< a connected part of one material, with no seam in it. The two sides of a thin layer are two pieces.
    BySide,    ///< all of one material. Between two materials, a cut cell then has minus at 0 and plus at 1.
};

/// The pieces of a cut cell, in the order of their materials, and the borders between them.
struct CellPieces {
    /// The normals point from the first piece to the second, which has the higher number.
    struct Border {
        std::array<int, 2> pieces;
        Rule rule;
        std::size_t branch = 0; ///< the one on which most of the border lies
    };

    std::vector<Rule> pieces;
    std::vector<Side> sides;
    std::vector<Border> borders;
    /// The branches that cut the cell. There are none if it was cut by chords.
    Branches branches;
    bool singular = false; ///< as in Cut
    /// Whether there are two pieces of different materials, with one smooth sheet between them.
    bool hasOneSheet = false;

    /// Takes the rules of a cut between minus and plus.
    static CellPieces of(Cut cut, Branches branches = {});
    /// Cuts a convex polygon or a tetrahedron by the branches that the partition has found in it. The result has one
    /// piece if they part nothing.
    static CellPieces of(const Partition& partition, Branches branches, Points corners, const Accuracy& accuracy,
                         Grouping grouping);

    int count() const { return countOf(pieces); }
    /// The border of a cell that has two pieces.
    const Rule& interface() const { return borders.front().rule; }
    /// The piece that holds a point. `towards` is as for signsAt.
    int pieceAt(const Point& point, const Point& towards = Point::Zero()) const {
        return pieceWith(signsAt(branches, point, towards));
    }
    /// The piece in which the branches have these signs. If none has, it is one that differs in the fewest.
    int pieceWith(const Signs& signs) const;
    /// Returns the same pieces and borders, with rules on some smaller simplices within the cell.
    CellPieces within(std::span<const Simplex> parts, const Accuracy& accuracy) const;

private:
    /// Moves the rules of an arrangement to the pieces and the borders that they belong to.
    void take(Arrangement arrangement);

    std::vector<std::pair<std::uint64_t, int>> pieceOfSigns_; ///< the negative branches of each band, and its piece
};

} // namespace ifelab
