#pragma once

#include "core/assembly/cell_terms.h"
#include "core/assembly/coupling.h"
#include "core/assembly/terms.h"

namespace ifelab {

/// The terms that join pieces: those on the faces that the Form lists, on Dirichlet walls, and on the interface.
class JumpTerms : public Terms {
public:
    JumpTerms(const Problem& problem, const Discretisation& discretisation, CellTerms& cellTerms, Reach reach,
              const Control& control);

    Id count() const override { return countOf(couplings_); }
    /// The degrees of freedom of both cells, in ascending order.
    std::span<const Id> dofs(Id coupling) const override { return dofs_[coupling]; }
    void write(Id coupling, double* out) const override;
    const Matrix* shared(Id coupling) const override;
    int wallOf(Id coupling) const override;

private:
    bool isInReach(const std::array<Id, 2>& cells) const;
    void listFaces();
    bool isTouched(Id cell, int face) const;
    void findOrthonormalFunctions(CellTerms& cellTerms, const Control& control);
    void shareRepeatedBlocks(const CellTerms& cellTerms, const Control& control);

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    Reach reach_;
    std::vector<Coupling> couplings_;
    Lists dofs_;

    std::unordered_map<Id, Matrix> orthonormal_;
    /// The blocks that many couplings have alike, and for each coupling its place among them, or `none`.
    std::vector<Matrix> repeated_;
    std::vector<Id> repeatedAt_;
};

} // namespace ifelab
