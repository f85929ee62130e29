#pragma once

// Says which material each cell has, and holds the quadrature rules of the cells and faces that have several.

#include "core/geometry/cell_pieces.h"
#include "core/geometry/flat_level_set.h"
#include "core/mesh/mesh.h"
#include "core/runtime/parallel.h"

namespace ifelab {

/// A part of a face or of a border, on which two pieces of cells meet, or one meets the boundary. The normals point out
/// of the first piece.
struct Facet {
    std::array<Id, 2> cells{none, none};     ///< the second is `none` on a wall, and on the surface of a void
    std::array<Side, 2> sides{Minus, Minus}; ///< on the surface of a void, the second is that void
    std::array<int, 2> pieces{0, 0};
    Rule rule;

    bool onBoundary() const { return cells[1] == none; }
    /// Whether two materials meet here. Unless one is a void, the first has the lower number.
    bool onInterface() const { return sides[0] != sides[1]; }
};

/// A mesh as the materials divide it. A cell is cut if it has several pieces. An uncut cell is one piece, whose number
/// is 0 if it is minus and otherwise 1. So if there are two materials and pieces go by side, a piece's number is its
/// side.
class CutMesh {
public:
    enum class Shape { Curved, Flat };

    /// Whether the data on the interface may vary too abruptly in a box for one Gauss rule.
    using Roughness = std::function<bool(const Box&)>;

    CutMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<const Partition> partition, const Accuracy& accuracy,
            Grouping grouping = Grouping::BySide, const Control& control = {});

    /// A copy with finer rules on the interface wherever its data are rough. Meshes made from it keep this test.
    std::shared_ptr<const CutMesh> withFinerInterface(Roughness isRough, const Control& control) const;

    /// The same mesh, cut by a FlatLevelSet in each simplex, with rules for elements of this `degree`. A finite `slack`
    /// lets a chord's end leave the true crossing on an edge that the interface grazes; see FlatLevelSet. There must be
    /// no regions.
    std::shared_ptr<const CutMesh> flattened(int degree, double slack, const Control& control) const;
    /// The flat interface over one part of a cell. The two parts of a parallelogram share a chord, if it has just one.
    FlatLevelSet flatIn(Id cell, int part = 0) const;
    /// In the plane: the ends of the one chord that separates a cell's vertices, or nothing.
    std::vector<Point> chordOf(Id cell) const;

    const Mesh& mesh() const { return *mesh_; }
    const std::shared_ptr<const Mesh>& sharedMesh() const { return mesh_; }
    const Partition& partition() const { return *partition_; }
    /// The level set of the interface between minus and plus.
    const FormulaLevelSet& levelSet() const { return *partition_->levelSetOf(Plus); }
    /// The level set between the two pieces of a cut cell, which is positive in the second.
    const FormulaLevelSet& levelSetIn(Id cell) const { return *partition_->levelSetOf(cut(cell).sides.back()); }
    Shape shape() const { return shape_; }
    Grouping grouping() const { return grouping_; }
    const Accuracy& accuracy() const { return accuracy_; }

    bool isCut(Id cell) const { return state_[cell] >= 0; }
    /// Whether a cell lies wholly in voids.
    bool isVoid(Id cell) const {
        const auto isEmpty = [this](Side side) { return partition_->isVoid(side); };
        return partition_->hasVoids() &&
               (isCut(cell) ? std::ranges::all_of(cut(cell).sides, isEmpty) : isEmpty(sideOf(cell)));
    }
    bool has(Id cell, Side side) const {
        return isCut(cell) ? std::ranges::count(cut(cell).sides, side) > 0 : sideOf(cell) == side;
    }
    /// The side of a cell that is not cut.
    Side sideOf(Id cell) const { return isCut(cell) ? Plus : static_cast<Side>(-1 - state_[cell]); }
    Side sideOf(Id cell, int piece) const { return isCut(cell) ? cut(cell).sides[piece] : sideOf(cell); }
    /// The number of the one piece of an uncut cell.
    int onlyPieceOf(Id cell) const { return std::min(sideOf(cell), Plus); }

    /// Calls visit(piece, side) for each piece of any cell, but for those in voids.
    template <class Visit>
    void forPieces(Id cell, const Visit& visit) const {
        const int last = isCut(cell) ? cut(cell).count() - 1 : onlyPieceOf(cell);
        for (int piece = isCut(cell) ? 0 : last; piece <= last; ++piece)
            if (const Side side = sideOf(cell, piece); !partition_->isVoid(side))
                visit(piece, side);
    }

    /// The sides, in ascending order, that the cells from `first` up to `last` have. Voids are left out.
    std::vector<Side> sidesAmong(Id first, Id last) const;

    /// The piece of a cell that holds a point, and its side.
    int pieceAt(Id cell, const Point& point) const;
    Side sideAt(Id cell, const Point& point) const { return sideOf(cell, pieceAt(cell, point)); }
    /// The piece of a cell behind a point of one of its faces, even where the interface is flat or runs along the face.
    int pieceBehindFace(Id cell, int face, const Point& point) const;

    /// Returns the cell and the piece of one side that hold a point, or else that are about the nearest to it. If no
    /// cell nearby has that side, returns the piece that holds the point.
    std::pair<Id, int> locate(Side side, const Point& point) const;

    /// In ascending order. A cell that only voids cut is not listed.
    const std::vector<Id>& cutCells() const { return cutCells_; }
    const CellPieces& cut(Id cell) const { return cuts_[state_[cell]]; }
    /// The cells that a boundary between materials cuts, touches or nearly touches, in ascending order.
    const std::vector<Id>& nearCells() const { return nearCells_; }

    /// The rule on a piece of any cell. If the cell is uncut, the rule has `count` points in each direction.
    Rule piece(Id cell, int piece, int count) const;
    /// Cuts some smaller simplices within a cut cell into the same pieces.
    CellPieces cutWithin(Id cell, std::span<const Simplex> parts) const;

    /// The parts of a face, but for those that lie in a void or on its surface. If the face is uncut, the rule has
    /// `count` points in each direction. Given `tiles`, smaller simplices that fill the face, each tile has such a
    /// rule.
    std::vector<Facet> facets(Id cell, int face, int count, std::span<const Simplex> tiles = {}) const {
        return withoutSurfaces(facets(cell, face, count, tiles, shape_, accuracy_));
    }
    /// Like `facets`, with cheap rules that integrate polynomials of a degree to only a digit or two. A triangle is
    /// then cut along a straight line. "Rough" here means inexact, and has nothing to do with Roughness.
    std::vector<Facet> roughFacets(Id cell, int face, int degree) const;

    /// All the borders between pieces that are no voids, each once: those inside the cut cells, and those between two
    /// materials that lie in faces.
    const std::vector<Facet>& interface() const { return interface_; }
    /// Makes such a facet, or one of a surface, from a border in a cut cell.
    Facet facetOf(Id cell, CellPieces::Border border) const;
    /// Likewise, the surfaces of the voids.
    const std::vector<Facet>& surfaces() const { return surfaces_; }

private:
    CutMesh(const CutMesh& curved, int degree, double slack, const Control& control);

    static constexpr Id wholly(Side side) { return -1 - side; }
    FlatLevelSet flatOn(const Simplex& simplex) const { return {levelSet(), simplex, mesh_->dimension(), slack_}; }
    void cutNearCells(const Control& control);
    /// Returns nothing, and sets the cell's side, if bounds prove that no branch comes near the cell.
    std::optional<CellPieces> cutCell(Id cell);

    /// A part of a face on which no branch changes its sign.
    struct FacePart {
        Rule rule;
        int sign = 0;             ///< of the face's branch, if it has just one
        bool liesInSheet = false; ///< the pieces behind it may then differ from point to point
    };

    // These are in facets.cpp.
    std::vector<Facet> withoutSurfaces(std::vector<Facet> facets) const;
    std::vector<Facet> facets(Id cell, int face, int count, std::span<const Simplex> tiles, Shape shape,
                              const Accuracy& accuracy) const;
    std::vector<FacePart> partsOfFace(Id cell, int face, int count, std::span<const Simplex> tiles, Shape shape,
                                      const Accuracy& accuracy) const;
    /// Orders the two pieces of a facet, and returns whether that has swapped them.
    bool orient(Facet& facet) const;
    int pieceBehind(Id cell, int sign, const Point& point) const;
    bool mayHoldInterface(Id cell, int face, Id other, bool otherIsNear) const;
    std::vector<CellPieces::Border> bordersIn(Id cell) const;
    void collectInterface(const Control& control);

    std::shared_ptr<const Mesh> mesh_;
    std::shared_ptr<const Partition> partition_;
    Accuracy accuracy_;
    Grouping grouping_ = Grouping::BySide;
    Shape shape_ = Shape::Curved;
    double slack_ = infinity;
    Roughness isRough_;     ///< empty if the data are gentle everywhere
    std::vector<Id> state_; ///< the place in cuts_, or wholly(side)
    std::vector<Id> nearCells_;
    std::vector<Id> cutCells_;
    std::vector<CellPieces> cuts_;
    std::vector<Facet> interface_;
    std::vector<Facet> surfaces_;
};

} // namespace ifelab
