#pragma once

// Says on which side each cell lies, and holds the quadrature rules of the cells and faces that the interface cuts.

#include "core/geometry/cutter.h"
#include "core/geometry/flat_level_set.h"
#include "core/mesh/mesh.h"
#include "core/runtime/parallel.h"

#include <memory>

namespace ifelab {

/// A part of a face or of the interface, on which two pieces of cells meet, or one meets the boundary. The normals
/// point out of the first piece.
struct Facet {
    std::array<Id, 2> cells{none, none}; ///< the second is `none` on the boundary
    std::array<Side, 2> sides{Minus, Minus};
    Rule rule;

    bool onBoundary() const { return cells[1] == none; }
    /// The first piece of such a facet is the minus one.
    bool onInterface() const { return sides[0] != sides[1]; }
};

/// A mesh as an interface cuts it. A cell is cut if both sides have a piece of it.
class CutMesh {
public:
    enum class Shape { Curved, Flat };
    /// Whether the data on the interface may vary too abruptly in a box for one Gauss rule.
    using Roughness = std::function<bool(const Box&)>;

    CutMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<const FormulaLevelSet> levelSet, const Accuracy& accuracy,
            const Control& control = {});

    /// A copy with finer rules on the interface wherever its data are rough. Meshes made from it keep this test.
    std::shared_ptr<const CutMesh> withFinerInterface(Roughness isRough, const Control& control) const;

    /// The same mesh, cut by a FlatLevelSet in each simplex, with rules for elements of this `degree`. A finite `slack`
    /// lets a chord's end leave the true crossing on an edge that the interface grazes; see FlatLevelSet.
    std::shared_ptr<const CutMesh> flattened(int degree, double slack, const Control& control) const;
    /// The flat interface over one part of a cell. The two parts of a parallelogram share a chord, if it has just one.
    FlatLevelSet flatIn(Id cell, int part = 0) const;
    /// In the plane: the ends of the one chord that separates a cell's vertices, or nothing.
    std::vector<Point> chordOf(Id cell) const;

    const Mesh& mesh() const { return *mesh_; }
    const std::shared_ptr<const Mesh>& sharedMesh() const { return mesh_; }
    const FormulaLevelSet& levelSet() const { return *levelSet_; }
    Shape shape() const { return shape_; }

    bool isCut(Id cell) const { return state_[cell] >= 0; }
    bool has(Id cell, Side side) const { return isCut(cell) || sideOf(cell) == side; }
    /// The side of a cell that is not cut.
    Side sideOf(Id cell) const { return state_[cell] == wholly(Minus) ? Minus : Plus; }
    /// The side of the piece of a cell that holds a point.
    Side sideAt(Id cell, const Point& point) const { return isCut(cell) ? levelSet_->sideAt(point) : sideOf(cell); }
    /// The side of the piece of a cell behind a point of one of its faces, even where the interface is flat or runs
    /// along the face.
    Side sideBehindFace(Id cell, int face, const Point& point) const;
    /// The cell that holds a point. Of the cells that meet at a point of the interface, one that has this side.
    Id locate(Side side, const Point& point) const;
    const std::vector<Id>& cutCells() const { return cutCells_; }
    const Cut& cut(Id cell) const { return cuts_[state_[cell]]; }
    /// The cells that the interface cuts, touches or nearly touches, in ascending order.
    const std::vector<Id>& nearCells() const { return nearCells_; }

    /// The rule on a piece of any cell that has this side. If the cell is uncut, the rule has `count` points in each
    /// direction.
    Rule piece(Id cell, Side side, int count) const;
    /// Adds the rules of a smaller simplex within a cut cell.
    void cutPart(Id cell, const Simplex& part, Cut& cut) const;
    /// The parts of a face. If the face is uncut, the rule has `count` points in each direction. Given `tiles`, smaller
    /// simplices that fill the face, each tile has such a rule.
    std::vector<Facet> facets(Id cell, int face, int count, std::span<const Simplex> tiles = {}) const {
        return facets(cell, face, count, tiles, shape_, accuracy_);
    }
    /// Like `facets`, with cheap rules that integrate polynomials of a degree to only a digit or two. A triangle is
    /// then cut along a straight line. "Rough" here means inexact, and has nothing to do with Roughness.
    std::vector<Facet> roughFacets(Id cell, int face, int degree) const {
        Accuracy rough = Accuracy::forFitting(degree);
        rough.fastPaths = accuracy_.fastPaths;
        return facets(cell, face, degree + 1, {}, mesh_->dimension() == 3 ? Shape::Flat : shape_, rough);
    }
    /// The whole interface, each part once: that inside each cut cell, and that lying in faces.
    const std::vector<Facet>& interface() const { return interface_; }

private:
    CutMesh(const CutMesh& curved, int degree, double slack, const Control& control);
    static constexpr Id wholly(Side side) { return side == Minus ? -1 : -2; }
    FlatLevelSet flatOn(const Simplex& simplex) const { return {*levelSet_, simplex, mesh_->dimension(), slack_}; }
    void cutNearCells(const Control& control);
    Cut cutCell(Id cell) const;
    std::vector<Facet> facets(Id cell, int face, int count, std::span<const Simplex> tiles, Shape shape,
                              const Accuracy& accuracy) const;
    bool mayHoldInterface(Id cell, int face, Id other, bool otherIsNear) const;
    Rule interfaceIn(Id cell) const;
    void collectInterface(const Control& control);
    Side sideBehind(Id cell, int sign, const Point& point) const;

    std::shared_ptr<const Mesh> mesh_;
    std::shared_ptr<const FormulaLevelSet> levelSet_;
    Accuracy accuracy_;
    Shape shape_ = Shape::Curved;
    double slack_ = infinity;
    Roughness isRough_;     ///< empty if the data are gentle everywhere
    std::vector<Id> state_; ///< the place in cuts_, or wholly(side)
    std::vector<Id> nearCells_;
    std::vector<Id> cutCells_;
    std::vector<Cut> cuts_;
    std::vector<Facet> interface_;
};

/// Adds the rules of a convex polygon or a tetrahedron, given by its corners.
void cutConvex(const LevelSet& levelSet, Points corners, int dimension, const Accuracy& accuracy, Cut& cut);

} // namespace ifelab
