#include "core/assembly/block_sum.h"

#include "core/algebra/index_set.h"
#include "core/runtime/pool.h"

namespace ifelab {
namespace {

constexpr Id rowsPerTask = 256;

/// Returns rows of zeros, in the columns of the unknowns that their blocks have.
SparseMatrix emptyRows(const std::vector<Block>& blocks, const Lists& blocksOf, Id unknowns, const Control& control) {
    std::vector<SparseMatrix> parts(runCount(blocksOf.count(), rowsPerTask));
    forRuns(blocksOf.count(), rowsPerTask, control, [&](Id first, Id last) {
        AscendingSet found(unknowns);
        std::vector<Id> columns;
        for (Id row = first; row < last; ++row) {
            if (row == first || !std::ranges::equal(blocksOf[row], blocksOf[row - 1])) { // inside a cell they are equal
                for (const Id block : blocksOf[row])
                    for (const Id dof : blocks[block].dofs)
                        if (dof < unknowns)
                            found.insert(dof);
                columns.clear();
                found.drain([&](Id column) { columns.push_back(column); });
            }
            parts[first / rowsPerTask].pattern.add(columns);
        }
    });
    return stacked(parts, control);
}

void addRowOf(const Block& block, Id dof, double* __restrict sums) {
    const std::size_t n = block.dofs.size();
    for (std::size_t i = 0; i < n; ++i) // a ghost penalty may list a degree of freedom twice
        if (block.dofs[i] == dof)
#pragma GCC unroll 4
            for (std::size_t j = 0; j < n; ++j)
                sums[block.dofs[j]] += block.entries[i + n * j];
}

} // namespace

StencilMatrix sumOfBlocks(const std::vector<Block>& blocks, const Streaks& streaks, const Control& control) {
    const Lists blocksOf =
        transposed(countOf(blocks), streaks.count(), checked([&](Id k) { return blocks[k].dofs; }, control),
                   [&](Id dof) { return streaks.headedBy[dof]; });
    SparseMatrix heads = emptyRows(blocks, blocksOf, streaks.firsts.back(), control);
    Pool<std::vector<double>> denseRows(streaks.headedBy.size()); // whose fixed columns are never read
    forRuns(streaks.count(), rowsPerTask, control, [&](Id first, Id last) {
        const auto sums = denseRows.borrow();
        for (Id row = first; row < last; ++row) {
            for (Id latest = none; const Id block : blocksOf[row])
                if (std::exchange(latest, block) != block)
                    addRowOf(blocks[block], streaks.firsts[row], sums->data());
            for (Id k = heads.pattern.starts[row]; const Id column : heads.pattern[row])
                heads.values[k++] = std::exchange((*sums)[column], 0);
        }
    });
    return {std::move(heads), streaks.firsts};
}

} // namespace ifelab
