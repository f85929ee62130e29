#pragma once

#include "core/assembly/terms.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The conditions of the Neumann and Robin walls. They replace the flux there, so they need no penalty, and each part
/// of a face takes the data and the functions of its own side.
class WallTerms : public Terms {
public:
    struct Part {
        int wall;
        Facet facet;
        bool isRough; ///< whether its data needed a finer rule
    };

    WallTerms(const Problem& problem, const Discretisation& discretisation);

    /// Lists the pieces of faces in those walls. If a face is uncut, its rule has `count` points in each direction.
    static std::vector<Part> partsOf(const Problem& problem, const CutMesh& geometry, int count);

    Id count() const override { return countOf(parts_); }
    std::span<const Id> dofs(Id block) const override { return space_.cellDofs[parts_[block].facet.cells[0]]; }
    void write(Id block, double* out) const override;
    int wallOf(Id block) const override { return parts_[block].wall; }
    bool weighsConstants() const override { return true; }

private:
    const Problem& problem_;
    const Space& space_;
    std::vector<Part> parts_;
};

} // namespace ifelab
