#pragma once

#include "core/formula/sign_logic.h"
#include "core/geometry/drawn_branches.h"

namespace ifelab {

/// A level set, taken apart into smooth branches as formula/sign_logic.h does. It finds the few branches that matter in
/// a cell, and passes over the others by their bounding boxes.
class BranchTree {
public:
    /// `whole` must be the same formula, compiled. If it `isOneOfMany`, even a smooth one gets bounding boxes.
    BranchTree(Expression formula, std::shared_ptr<const FormulaLevelSet> whole, const Box& box, int dimension,
               bool isOneOfMany);

    const std::shared_ptr<const FormulaLevelSet>& whole() const { return whole_; }
    /// Whether the level set is its own only branch.
    bool isSingle() const { return root_.levelSet == whole_ && !root_.drawn; }

    int signAt(const Point& point) const { return signAt(root_, point); }
    /// Returns the sign, if bounds prove that there is just one in a box. Otherwise returns 0.
    int signOver(const Box& box) const { return search(root_, {box, {}, nullptr}); }
    /// The same for some simplices that lie in a box. If it returns 0, it appends the branches that may matter there.
    int signIn(const Box& box, std::span<const Simplex> parts, Branches& near) const {
        return search(root_, {box, parts, &near});
    }

private:
    struct Part {
        SignLogic::Kind kind = SignLogic::Kind::Leaf;
        /// The formula of a leaf, or the plane of a choice. A leaf that has one sign all over the box has only `sign`.
        std::shared_ptr<const FormulaLevelSet> levelSet{};
        int sign = 0;
        std::shared_ptr<const DrawnBranches> drawn{};
        std::optional<Eigen::Matrix3d> hessian{}; ///< of a quadric in space
        /// Outside the first box the formula is positive, and outside the second it is negative.
        std::optional<PerSide<Box>> extents{};
        std::vector<Part> parts{};
    };

    struct Query {
        Box box;
        std::span<const Simplex> parts;
        Branches* near; ///< null if only the box is asked about
    };

    class Builder;
    static int signAt(const Part& part, const Point& point);
    static int search(const Part& part, const Query& query);
    static int searchLeaf(const Part& leaf, const Query& query);
    static int searchChoice(const Part& choice, const Query& query);
    static int searchExtreme(const Part& part, const Query& query);

    std::shared_ptr<const FormulaLevelSet> whole_;
    Part root_;
};

} // namespace ifelab
