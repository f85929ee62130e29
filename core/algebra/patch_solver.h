#pragma once

// The exact solve on one patch of a definite matrix, by a sparse Cholesky factorisation in small dense blocks.
//
// It works on the matrix scaled to a unit diagonal, and keeps single precision. That halves what a sweep reads, and
// changes the energies only by that rounding times the root of their condition number. With a dense factor
// for each patch instead, `cauchy` of degree 2 in 3D takes 1.3 times as long.

#include "core/algebra/index_set.h"
#include "core/algebra/stencils.h"

#include <optional>

namespace ifelab {

class PatchSolver {
public:
    class Builder;
    /// The sizes of the two dense blocks that belong to one group of unknowns. Both heights are multiples of four.
    struct Block {
        Id width;
        Id inside;  ///< counts the group's own rows, and the later ones of the patch that its factor reaches
        Id outside; ///< counts the rows outside the patch that the group is coupled to
    };

    /// Corrects x so that the scaled residual vanishes on the patch, and updates the residual round the patch. `work`
    /// is scratch memory.
    void relax(const Vector& scales, Vector& residual, Vector& x, std::vector<double>& work) const;

private:
    /// Dense blocks one after another, each with a list of its rows. Entries are stored four rows at a time.
    struct BlockList {
        std::vector<Id> rows;
        std::vector<float> entries;

        /// Adds the entries for the rows from `firstRow` on, and returns the block's padded height.
        Id append(std::size_t firstRow, const double* block, Eigen::Index stride, Id width);
    };

    std::vector<Block> blocks_;
    /// For a group's columns [L; B] of Cholesky's factor, [I; -B] L^-1, so that a solve is made of products alone.
    BlockList inside_;
    BlockList outside_; ///< entries of the matrix itself
};

/// Makes one solver after another, and reuses its scratch memory.
class PatchSolver::Builder {
public:
    /// Both must outlive the builder. Only the rows with a scale other than zero have their residuals updated.
    Builder(const RowFinder& matrix, const Vector& scales) : matrix_(matrix), scales_(scales), rows_(matrix.count()) {}

    /// The unknowns are eliminated in these groups. Returns nothing if the matrix is not definite on the patch.
    std::optional<PatchSolver> build(const Lists& groups);

private:
    Id size() const { return countOf(unknowns_); }
    double* columnOf(Id place) { return triangle_.data() + static_cast<std::size_t>(place) * size(); }
    Id read(Id first, Id last);
    bool eliminate(Id first, Block& block);

    const RowFinder& matrix_;
    const Vector& scales_;
    IndexSet rows_; ///< the patch's unknowns, and then the outside rows of one group
    PatchSolver solver_;
    std::span<const Id> unknowns_;
    std::vector<double> triangle_; ///< the lower triangle of the patch's matrix, as far as it is eliminated
    std::vector<double> beside_;
    std::vector<double> reach_;
    std::vector<Id> places_;
    Matrix factor_;
    Matrix complement_;
};

} // namespace ifelab
