#pragma once

// A V-cycle for nodal spaces on a box.
//
// Each coarser level is the standard linear space on a grid half as fine, interpolated at the finer level's nodes, with
// the Galerkin matrix. Such functions cannot bend at the interface, so after Gauss-Seidel every level also solves
// exactly on a band of nodes round it. That makes the iteration count independent of the contrast.

#include "core/solvers/direct.h"
#include "core/solvers/gauss_seidel.h"
#include "core/solvers/transfer.h"

#include <deque>

namespace ifelab {

class Multigrid {
public:
    /// `nearInterface` lists unknowns of the cut cells. The matrix must outlive this.
    Multigrid(const StencilMatrix& matrix, const Space& space, Diagonal diagonal, std::vector<Id> nearInterface,
              const Control& control);

    /// False if a band or the coarsest level has no Cholesky factor, which shows that the matrix is indefinite.
    bool isDefinite() const;
    void apply(const Vector& b, Vector& x) { cycle(0, b, x); }

private:
    struct Level {
        const StencilMatrix* matrix = nullptr;
        StencilMatrix ownMatrix;
        std::unique_ptr<GaussSeidel> smoother;
        std::vector<Id> band;
        SparseMatrix bandRows;
        std::unique_ptr<Factorisation> bandSolver;
        std::unique_ptr<Transfer> transfer; ///< to the next level
        Vector residual;
        Vector coarseData;
        Vector coarseSolution;
    };

    static void prepare(Level& level, const Control& control);

    void cycle(std::size_t depth, const Vector& b, Vector& x);

    std::deque<Level> levels_;
};

} // namespace ifelab
