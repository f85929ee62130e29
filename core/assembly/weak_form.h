#pragma once

#include "core/assembly/cell_terms.h"
#include "core/assembly/terms.h"

namespace ifelab {

/// All the terms of a discretised problem: those on cells, and a list of the others. A new term that is not on cells or
/// facets is one more Terms here.
struct WeakForm {
    WeakForm(const Problem& problem, const Discretisation& discretisation, Reach reach, const Control& control);

    const Space& space;
    CellTerms cells;
    std::vector<std::unique_ptr<const Terms>> terms;
};

/// The blocks of a weak form in one sequence: those of some cells, and then those of each other term.
class Blocks {
public:
    /// Consecutive blocks of one kind, about enough work for a task.
    struct Run {
        Id first;
        Id last;
    };

    /// One thread's turn at some blocks that have been written. It is to add only the rows that it owns.
    struct Share {
        const Blocks& blocks;
        std::span<const Run> runs;
        std::span<const std::vector<double>> buffers;
        Id number;
        Id count; ///< a power of two

        bool owns(Id row) const { return ((row >> 6) & (count - 1)) == number; }
        /// Calls use(block, entries) for each in turn.
        template <class Use>
        void forBlocks(const Use& use) const {
            for (std::size_t run = 0; run < runs.size(); ++run) {
                const double* entries = buffers[run].data();
                for (Id block = runs[run].first; block < runs[run].last; entries += blocks.size(block++))
                    use(block, blocks.entriesOf(block, entries));
            }
        }
    };

    Blocks(const WeakForm& form, const std::vector<Id>& cells);

    Id count() const { return firstOther_ + countOf(others_); }
    std::span<const Id> dofs(Id block) const {
        if (block < firstOther_) [[likely]]
            return form_.space.cellDofs[cells_[block]];
        const auto [terms, own] = others_[block - firstOther_];
        return terms->dofs(own);
    }
    std::size_t size(Id block) const { return dofs(block).size() * (dofs(block).size() + 1); }
    int wallOf(Id block) const;
    const Matrix* kept(Id block) const;

    /// Writes the blocks in waves that fit the cache, and hands each wave to every thread. So each row gets its terms
    /// in the same order on any number of threads.
    void inWaves(const Control& control, const std::function<void(const Share&)>& add) const;

    /// Calls `use` for each block in turn with what it gives, for each of its rows, at these values of all the degrees
    /// of freedom.
    void forResiduals(const Vector& values, const Control& control,
                      const std::function<void(Id block, std::span<const double> residual)>& use) const;

private:
    std::vector<Run> runs() const;
    /// Leaves a gap for each block that is kept.
    void write(const Run& run, std::vector<double>& buffer) const;
    const double* entriesOf(Id block, const double* written) const {
        const Matrix* own = block < firstOther_ ? nullptr : kept(block);
        return own != nullptr ? own->data() : written;
    }

    const WeakForm& form_;
    const std::vector<Id>& cells_;
    Id firstOther_;
    std::vector<std::pair<const Terms*, Id>> others_;
};

} // namespace ifelab
