#pragma once

// A V-cycle for nodal spaces on a box.
//
// Each coarser level is a space of hat functions, interpolated at the finer level's nodes, with the Galerkin matrix.
// Such functions cannot bend at the interface, so after Gauss-Seidel every level also solves exactly on a band of nodes
// round it. That makes the iteration count independent of the contrast.

#include "core/solvers/conjugate_gradients.h"
#include "core/solvers/direct.h"
#include "core/solvers/half_matrix.h"
#include "core/solvers/ordering.h"
#include "core/solvers/transfer.h"

#include <deque>

namespace ifelab {

class Multigrid {
public:
    /// What the cycle needs to know of the finest level's unknowns, while it is made.
    struct Unknowns {
        std::function<Point(Id)> placeOf;
        CuttingHint hint;
        std::vector<Id> nearInterface; ///< those of the cut cells
    };

    /// The matrix must outlive this.
    Multigrid(const StencilMatrix& matrix, Transfers transfers, Unknowns unknowns, const Control& control);

    /// False if a band or the coarsest level has no Cholesky factor, which shows that the matrix is indefinite.
    bool isDefinite() const;
    /// One cycle, and the product with the finest matrix. The control must outlive these. Each has work space of its
    /// own, so that several threads can use one each.
    Preconditioner preconditioner(const Control& control) const;
    Product product(const Control& control) const;

private:
    struct Level {
        const StencilMatrix* matrix = nullptr;
        StencilMatrix ownMatrix;
        std::optional<HalfMatrix> half;
        std::vector<Id> band;
        SparseMatrix bandRows;
        std::unique_ptr<Factorisation> bandSolver;
        std::unique_ptr<Transfer> transfer; ///< to the next level
    };
    struct Work {
        Vector residual;
        Vector coarseData;
        Vector coarseSolution;
    };

    void prepare(Id depth, const Unknowns& unknowns, const Control& control);
    void cycle(std::size_t depth, std::vector<Work>& work, const Vector& b, Vector& x, const Control& control) const;

    std::deque<Level> levels_;
};

} // namespace ifelab
