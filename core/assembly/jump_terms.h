#pragma once

#include "core/assembly/cell_terms.h"
#include "core/assembly/coupling.h"

namespace ifelab {

/// The faces and the parts of the interface that carry integrals.
class JumpTerms {
public:
    JumpTerms(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms,
              const Control& control);

    Id count() const { return countOf(couplings_); }
    /// In ascending order.
    std::span<const Id> dofs(Id coupling) const { return dofs_[coupling]; }
    void write(Id coupling, double* out) const;

private:
    void listFaces();
    bool isTouched(Id cell, int face) const;
    void whitenCells(CellTerms& cellTerms, const Control& control);

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    std::vector<Coupling> couplings_;
    Lists dofs_;

    std::unordered_map<Id, Matrix> whitening_;
};

} // namespace ifelab
