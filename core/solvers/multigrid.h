#pragma once

// A V-cycle for nodal spaces on a box.
//
// Each coarser level is the standard linear space on a grid half as fine, interpolated at the finer level's nodes, with
// the Galerkin matrix. Such functions cannot bend at the interface, so after Gauss-Seidel every level also solves
// exactly on a band of nodes round it. That makes the iteration count independent of the contrast.

#include "core/base/parallel.h"
#include "core/scene/scene.h"
#include "core/solvers/direct.h"
#include "core/solvers/gauss_seidel.h"
#include "core/space/space.h"

#include <deque>

namespace ifelab {

class Multigrid {
public:
    /// `nearInterface` lists unknowns of the cut cells. The matrix must outlive this.
    Multigrid(const SparseMatrix& matrix, const Space& space, Diagonal diagonal, std::vector<Id> nearInterface,
              const Control& control);

    /// False if a band or the coarsest level has no Cholesky factor, which shows that the matrix is indefinite.
    bool isDefinite() const { return definite_; }
    void apply(const Vector& b, Vector& x) { cycle(0, b, x); }

private:
    struct Level {
        const SparseMatrix* matrix = nullptr;
        SparseMatrix ownMatrix;
        std::unique_ptr<GaussSeidel> smoother;
        std::vector<Id> band;
        std::unique_ptr<Factorisation> bandSolver;
        SparseMatrix prolongation; ///< from the next level
        SparseMatrix restriction;
        Vector residual;
        Vector coarseData;
        Vector coarseSolution;
    };

    void prepareSmoother(Level& level, std::vector<Id> band, const Control& control);

    void cycle(std::size_t depth, const Vector& b, Vector& x);

    std::deque<Level> levels_;
    bool definite_ = true;
};

} // namespace ifelab
