#include "core/assembly/pattern.h"

#include "core/algebra/index_set.h"

namespace ifelab {

SparseMatrix emptyHeads(const Blocks& blocks, const Constraints& constraints, const Streaks& streaks,
                        const Control& control) {
    constexpr Id grain = 512;
    Lists resolved;
    for (Id block = 0; block < blocks.count() && constraints.groupCount() > 0; ++block)
        resolved.add(constraints.resolved(blocks.dofs(block)));
    const auto dofsOf = [&](Id block) { return constraints.groupCount() > 0 ? resolved[block] : blocks.dofs(block); };
    const Lists blocksOf = transposed(blocks.count(), streaks.count(), checked(dofsOf, control),
                                      [&](Id dof) { return streaks.headedBy[dof]; });
    std::vector<SparseMatrix> parts(runCount(streaks.count(), grain));
    forRuns(streaks.count(), grain, control, [&](Id first, Id last) {
        AscendingSet found(constraints.unknownCount());
        std::vector<Id> columns;
        for (Id row = first; row < last; ++row) {
            if (row == first || !std::ranges::equal(blocksOf[row], blocksOf[row - 1])) { // inside a cell they are equal
                for (const Id block : blocksOf[row])
                    for (const Id dof : dofsOf(block))
                        if (constraints.isUnknown(dof))
                            found.insert(dof);
                columns.clear();
                found.drain([&](Id column) { columns.push_back(column); });
            }
            parts[first / grain].pattern.add(columns);
        }
    });
    return stacked(parts, control);
}

} // namespace ifelab
