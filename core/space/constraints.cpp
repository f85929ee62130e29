#include "core/space/constraints.h"

namespace ifelab {

Id Constraints::addGroup(std::span<const Id> unknowns, std::shared_ptr<const Matrix> weights) {
    groupSize_ = static_cast<Id>(weights->rows());
    unknownsOfGroups_.add(unknowns);
    weights_.push_back(std::move(weights));
    return firstDofOf(groupCount() - 1);
}

Vector Constraints::expanded(const Vector& x) const {
    Vector u(dofCount());
    u.head(unknownCount_) = x;
    u.segment(unknownCount_, fixedValues_.size()) = fixedValues_;
    setDependent(u);
    return u;
}

void Constraints::setDependent(Vector& u) const {
    forEach(groupCount(), 1024, {}, [&](Id group) {
        auto members = u.segment(firstDofOf(group), groupSize_).setZero();
        for (Id k = 0; const Id unknown : unknownsOf(group))
            members += u[unknown] * weightsOf(group).col(k++);
    });
}

Vector Constraints::condensed(Vector b) const {
    for (Id group = 0; group < groupCount(); ++group)
        for (Id k = 0; const Id unknown : unknownsOf(group))
            b[unknown] += weightsOf(group).col(k++).dot(b.segment(firstDofOf(group), groupSize_));
    b.conservativeResize(unknownCount_);
    return b;
}

std::vector<Id> Constraints::resolved(std::span<const Id> dofs) const {
    if (groupCount() == 0)
        return {dofs.begin(), dofs.end()};
    std::vector<Id> found;
    for (Id latestGroup = none; const Id& dof : dofs) {
        if (isDependent(dof) && std::exchange(latestGroup, groupOf(dof)) == groupOf(dof))
            continue;
        for (const Id each : isDependent(dof) ? unknownsOf(latestGroup) : std::span(&dof, 1))
            if (std::ranges::find(found, each) == found.end())
                found.push_back(each);
    }
    return found;
}

Matrix Constraints::localWeights(std::span<const Id> dofs, std::span<const Id> resolvedDofs) const {
    const auto columnOf = [&](Id dof) { return std::ranges::find(resolvedDofs, dof) - resolvedDofs.begin(); };
    Matrix local = Matrix::Zero(countOf(dofs), countOf(resolvedDofs));
    for (Id row = 0; row < countOf(dofs); ++row) {
        if (!isDependent(dofs[row])) {
            local(row, columnOf(dofs[row])) = 1;
            continue;
        }
        const Id group = groupOf(dofs[row]);
        for (Id k = 0; const Id unknown : unknownsOf(group))
            local(row, columnOf(unknown)) = weightsOf(group)(dofs[row] - firstDofOf(group), k++);
    }
    return local;
}

} // namespace ifelab
