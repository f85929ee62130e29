#pragma once

#include "core/geometry/derived_level_sets.h"

namespace ifelab {

/// A smooth function whose zeros hold a part of the boundaries between the materials. Its zeros may also run on beyond
/// that part, as the plane of a cube's face does.
struct Branch {
    std::shared_ptr<const LevelSet> levelSet;
    /// The branch matters only where each of these planes has the sign beside it. The planes are branches too, and come
    /// earlier in a list if this one is flat.
    std::vector<std::pair<std::shared_ptr<const LevelSet>, int>> onlyWhere{};
    /// Set if the branch has two sheets in the cell. The ridge between them is a branch too.
    std::shared_ptr<const Ridge> ridge{};

    bool operator==(const Branch&) const = default;
    /// For a point on one of the planes, `towards` says which side of it is meant.
    bool mattersAt(const Point& point, const Point& towards = Point::Zero()) const;
};

using Branches = std::vector<Branch>;

/// The signs of a list of branches, with bit k for branch k. A branch that does not matter counts as positive.
struct Signs {
    std::uint64_t negative = 0;
    std::uint64_t zero = 0;

    void set(std::size_t branch, int sign) {
        const std::uint64_t bit = std::uint64_t{1} << branch;
        negative = sign < 0 ? negative | bit : negative & ~bit;
        zero = sign == 0 ? zero | bit : zero & ~bit;
    }
    bool isNegative(std::size_t branch) const { return (negative >> branch & 1U) != 0; }
    bool operator==(const Signs&) const = default;
};

/// Returns the signs at a point. A branch that is zero there takes the sign that it has a little way in the direction
/// `towards`, which should be about as long as the cell.
Signs signsAt(const Branches& branches, const Point& point, const Point& towards = Point::Zero());

} // namespace ifelab
