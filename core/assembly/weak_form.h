#pragma once

#include "core/assembly/cell_terms.h"
#include "core/assembly/terms.h"

#include <functional>
#include <memory>

namespace ifelab {

/// All the terms of a discretised problem: those on cells, and a list of the others. A new term that is not on cells or
/// facets is one more Terms here.
struct WeakForm {
    /// With Reach::Walls, `terms` may omit the blocks that neither lie on a wall nor have a fixed degree of freedom.
    WeakForm(const Problem& problem, const Discretisation& discretisation, Reach reach, const Control& control);

    const Space& space;
    CellTerms cells;
    std::vector<std::unique_ptr<const Terms>> terms;
};

/// The blocks of a weak form in one sequence: those of some cells, and then those of each other term.
class Blocks {
public:
    /// One thread's part in summing the blocks. Every thread sees every block, and adds only the rows that it owns.
    struct Share {
        Id number;
        Id count; ///< of all the shares, which is a power of two

        bool owns(Id row) const { return ((row >> 6) & (count - 1)) == number; }
    };
    static std::vector<Share> shares();

    /// With the blocks of all the cells.
    explicit Blocks(const WeakForm& form);
    Blocks(const WeakForm& form, std::vector<Id> cells);

    Id count() const { return countOf(cells_) + countOf(others_); }
    std::span<const Id> dofs(Id block) const {
        if (block < countOf(cells_)) [[likely]]
            return form_.space.cellDofs[cells_[block]];
        const auto [terms, own] = others_[block - countOf(cells_)];
        return terms->dofs(own);
    }
    int wallOf(Id block) const;           ///< the wall that the block is an integral over, or `none`
    const Matrix* shared(Id block) const; ///< its entries, if equal blocks share one copy of them, or else null

    /// Computes the blocks in parallel, and calls `add` with each of them for each share. A share gets them in their
    /// order, so each row has the same sum on any number of threads.
    void sum(std::span<const Share> shares, const Control& control,
             const std::function<void(const Share& share, Id block, const double* entries)>& add) const;
    /// Calls `use` for each block in turn with the block's part of A u - b, given all the values of u.
    void forResiduals(const Vector& values, const Control& control,
                      const std::function<void(Id block, const Vector& residual)>& use) const;

private:
    /// Consecutive blocks, all of cells or all of other terms, which are about enough work for one task.
    struct Batch {
        Id first;
        Id last;
    };

    std::size_t size(Id block) const { return dofs(block).size() * (dofs(block).size() + 1); }
    std::vector<Batch> batches() const;
    /// Writes the blocks one after another, and leaves a gap for each one that is shared.
    void write(const Batch& batch, std::vector<double>& buffer) const;

    const WeakForm& form_;
    std::vector<Id> cells_;
    std::vector<std::pair<const Terms*, Id>> others_;
};

} // namespace ifelab
