#pragma once

// A fast path to R' A R for a space whose shape functions all belong to groups of dependent degrees of freedom, as
// those of patch-dg do. Applying R to each block by itself would repeat the work for every face of a cell. So A is
// first summed in dense blocks between groups, and the product is then formed once. Block by block, patch-dg
// takes 1.4 times as long in 2D, and twice as long in 3D.

#include "core/algebra/sparse.h"
#include "core/assembly/weak_form.h"

namespace ifelab {

class GroupMatrix {
public:
    explicit GroupMatrix(const Constraints& constraints) : constraints_(constraints), rows_(constraints.groupCount()) {}

    /// Adds those rows of a block of the form that belong to the share. `dofs` must be made of whole groups. If the
    /// entries `outlive` this matrix, those that couple two groups are not copied.
    void add(std::span<const Id> dofs, const double* entries, bool outlive, const Blocks::Share& share);
    /// Returns R' A R, for a symmetric A.
    SparseMatrix condensed(const Control& control) &&;

private:
    /// The entries of A in the rows of one group and the columns of another. Two links in one place add up.
    struct Link {
        Id group = none; ///< of the columns
        Matrix own;
        const double* borrowed = nullptr; ///< if it has no entries of its own
        Eigen::Index stride = 0;

        const double* entries() const { return borrowed != nullptr ? borrowed : own.data(); }
    };

    /// Returns some rows of the product, from their diagonal on.
    SparseMatrix upperRows(Id first, Id last, const Lists& groupsOfUnknowns) const;

    const Constraints& constraints_;
    std::vector<std::vector<Link>> rows_;
};

} // namespace ifelab
