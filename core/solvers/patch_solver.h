#pragma once

#include "core/algebra/stencils.h"

#include <optional>

namespace ifelab {

/// Solves a definite matrix on a small set of its unknowns, by a sparse factorisation in dense blocks.
///
/// It works on the matrix scaled to a unit diagonal, and keeps single precision. That halves what a sweep reads, and
/// changes the energies only by its rounding times the root of their condition number.
class PatchSolver {
public:
    /// The unknowns are eliminated in these groups. Only rows with a scale other than zero have their residuals kept.
    /// Empty if the matrix is indefinite on the patch.
    static std::optional<PatchSolver> of(const Lists& groups, const RowFinder& matrix, const Vector& scales);

    /// Corrects x so that the scaled residual vanishes on the patch, and updates that beside it.
    void relax(const Vector& scales, Vector& residual, Vector& x) const;

    /// What one group contributes. Its rows are its own unknowns and the later ones that its factor reaches, and then
    /// those outside the patch that it is coupled to. Both lists are filled up to whole vector registers.
    struct Block {
        Id width;
        Id inside;
        Id outside;
    };

private:
    class Builder;

    std::vector<Block> blocks_;
    std::vector<Id> rows_;
    /// For a group's columns [L; B] of Cholesky's factor, [I; -B] / L, so that a solve is made of products alone.
    /// After those of all groups, their columns of the matrix outside. Four rows are stored at a time.
    std::vector<float> entries_;
    std::size_t insideRows_ = 0;
    std::size_t insideEntries_ = 0;
};

} // namespace ifelab
