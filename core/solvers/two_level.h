#pragma once

// A cycle for spaces of high degree, and for those that are not nodal in the cut cells.
//
// Gauss-Seidel takes what is rough away from the interface, and the vertex patches what is rough along it. What is left
// is near the span of the mesh's hats, where one cycle of the multigrid takes it. The same steps then follow backwards.
// The iterations grow with neither the mesh nor the contrast.

#include "core/solvers/half_matrix.h"
#include "core/solvers/hat_level.h"
#include "core/solvers/vertex_patches.h"

namespace ifelab {

class TwoLevel {
public:
    /// The first of the transfers leads to the hats. The matrix must outlive this.
    TwoLevel(const StencilMatrix& matrix, const Discretisation& discretisation, Transfers transfers,
             const Multigrid::Unknowns& unknowns, const Control& control);

    /// False if some part shows that the matrix is indefinite.
    bool isDefinite() const;
    /// The control must outlive these. Each has work space of its own.
    Preconditioner preconditioner(const Control& control) const;
    Product product(const Control& control) const;

private:
    std::optional<HalfMatrix> half_;
    std::optional<VertexPatches> patches_;
    std::unique_ptr<Transfer> toHats_;
    std::optional<HatLevel> hats_;
};

} // namespace ifelab
