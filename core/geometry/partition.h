#pragma once

#include "core/geometry/branch_tree.h"

namespace ifelab {

/// Says which material lies where. Minus fills the box at first. Plus and then each region is painted over it, wherever
/// its own level set is not negative. Any number of threads may read a partition.
class Partition {
public:
    /// A level set as a formula, and compiled.
    struct Boundary {
        Expression formula;
        std::shared_ptr<const FormulaLevelSet> levelSet;
    };

    /// A place where a material's beta jumps. It parts the pieces of a cell as a change of material does.
    struct Seam {
        Side side;
        Boundary boundary;
    };

    /// `boundaries` has the level set of plus, and those of the regions. `voids` has a flag for each material, or none.
    Partition(const std::vector<Boundary>& boundaries, const Box& box, int dimension,
              const std::vector<Seam>& seams = {}, std::vector<bool> voids = {});

    int dimension() const { return dimension_; }
    int sideCount() const { return countOf(layers_) + 1; }
    bool isVoid(Side side) const { return hasVoids_ && voids_[side]; }
    bool hasVoids() const { return hasVoids_; }
    bool hasSeams() const { return !seams_.empty(); }
    /// Whether one level set, which is its own only branch, says everything.
    bool isSingle() const { return layers_.size() == 1 && layers_[0].isSingle() && seams_.empty(); }

    /// The level set that is positive in a material, and is zero where that meets any material of a lower number. Minus
    /// and plus both have the interface's.
    const std::shared_ptr<const FormulaLevelSet>& levelSetOf(Side side) const {
        return layers_[std::max(side, Plus) - 1].whole();
    }

    Side sideAt(const Point& point) const;
    std::vector<Side> sidesAt(Points points) const;
    /// A number that differs across each seam of a material.
    std::uint64_t zoneAt(Side side, const Point& point) const;
    /// Returns the material, if bounds prove that a box has just one, and no seam.
    std::optional<Side> sideOver(const Box& box) const;

    /// What lies in a convex cell: either one material, or some branches.
    struct Contents {
        Branches branches;
        Side side = Minus;
    };

    /// The cell is a polygon or a tetrahedron. Throws if it holds too many branches.
    Contents contentsOf(Points corners, bool withSeams) const;

    /// A part of a segment with one material. It ends at the fraction `end` of the way, where the zeros of `next`
    /// cross.
    struct Stretch {
        double end;
        Side side;
        Branch next;
    };

    /// Divides a segment at each change of material, and at each seam.
    std::vector<Stretch> stretchesAlong(const Point& from, const Point& to) const;
    /// The same, if the branches near the segment are known.
    std::vector<Stretch> stretchesAlong(const Branches& branches, const Point& from, const Point& to) const;

private:
    /// Appends the branches of the layers, and of the seams if those are wanted. Returns the material under them.
    Side search(const Box& box, std::span<const Simplex> parts, bool withSeams, bool asWholes, Branches& near) const;

    int dimension_;
    std::vector<BranchTree> layers_;
    std::vector<std::pair<Side, BranchTree>> seams_;
    std::vector<bool> voids_;
    bool hasVoids_;
};

/// Returns the corners of a simplex that is enlarged about its incentre.
std::vector<Point> enlarged(const Simplex& simplex, double factor);

/// Divides a convex polygon into triangles round its first corner. A tetrahedron is its own only part.
std::vector<Simplex> partsOf(Points corners, int dimension);

} // namespace ifelab
