#pragma once

// How the degrees of freedom u of a space follow from the unknowns x of its linear system: u = R x + g. The system
// A u = b, which is assembled cell by cell, thereby becomes R' A R x = R' (b - A g).
//
// There are three kinds of degree of freedom, which are numbered in this order:
//
// - an unknown is an entry of x itself;
// - a fixed one has a given value, as on a Dirichlet wall;
// - a dependent one is a combination of unknowns. These come in groups of one size, whose members depend on the same
//   unknowns. In patch-dg a group is the coefficients of a cell's polynomial, which is fitted to the values on a patch.

#include "core/base/lists.h"
#include "core/runtime/parallel.h"

#include <memory>

namespace ifelab {

class Constraints {
public:
    /// The fixed values are zero at first, and there are no groups.
    explicit Constraints(Id unknownCount = 0, Id fixedCount = 0)
        : unknownCount_(unknownCount), fixedValues_(Vector::Zero(fixedCount)) {}

    Id unknownCount() const { return unknownCount_; }
    Id dofCount() const { return firstDofOf(groupCount()); }
    bool isUnknown(Id dof) const { return dof < unknownCount_; }
    bool isFixed(Id dof) const { return !isUnknown(dof) && !isDependent(dof); }
    bool isDependent(Id dof) const { return dof >= firstDofOf(0); }
    bool isAnyFixed(std::span<const Id> dofs) const {
        return std::ranges::any_of(dofs, [this](Id dof) { return isFixed(dof); });
    }

    std::vector<Id> fixedDofs() const { return consecutive(unknownCount_, countOf(fixedValues_)); }
    double fixedValue(Id dof) const { return fixedValues_[dof - unknownCount_]; }
    void setFixedValue(Id dof, double value) { fixedValues_[dof - unknownCount_] = value; }

    /// Appends a dependent degree of freedom for each row of `weights`, which has a column for each of the unknowns.
    /// These must ascend. Groups may share their weights. Returns the number of the first new degree of freedom.
    Id addGroup(std::span<const Id> unknowns, std::shared_ptr<const Matrix> weights);
    Id groupCount() const { return countOf(weights_); }
    Id groupSize() const { return groupSize_; }
    Id groupOf(Id dof) const { return (dof - firstDofOf(0)) / groupSize_; }
    std::span<const Id> unknownsOf(Id group) const { return unknownsOfGroups_[group]; }
    const Matrix& weightsOf(Id group) const { return *weights_[group]; }

    /// Returns R x + g.
    Vector expanded(const Vector& x) const;
    /// Sets the dependent entries of u from its unknowns, and leaves the fixed ones as they are.
    void setDependent(Vector& u) const;
    /// Returns R' b, for a load with an entry for each degree of freedom.
    Vector condensed(Vector b) const;

    /// Returns these degrees of freedom, with each dependent one replaced by its unknowns. An unknown that several
    /// groups share is listed once.
    std::vector<Id> resolved(std::span<const Id> dofs) const;
    /// Returns the matrix that gives the values of `dofs` from those of `resolved(dofs)`.
    Matrix localWeights(std::span<const Id> dofs, std::span<const Id> resolvedDofs) const;

private:
    Id firstDofOf(Id group) const { return unknownCount_ + countOf(fixedValues_) + group * groupSize_; }

    Id unknownCount_;
    Vector fixedValues_;
    Id groupSize_ = 1;
    Lists unknownsOfGroups_;
    std::vector<std::shared_ptr<const Matrix>> weights_;
};

} // namespace ifelab
