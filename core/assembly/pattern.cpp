#include "core/assembly/pattern.h"

#include "core/algebra/marks.h"

#include <bit>

namespace ifelab {
namespace {

constexpr Id wordLength = 32;

/// In ascending order. `words` is work space.
void uniteColumns(const PackedLists& packed, std::span<const Id> blocks, const Marks& bitsOf, std::vector<Id>& words,
                  std::vector<Id>& columns) {
    std::size_t count = 0;
    for (const Id block : blocks) {
        const std::span<const Id> own = packed[block];
        words.resize(std::max(words.size(), count + own.size()));
        for (std::size_t k = 0; k < own.size(); k += 2) { // without a branch, which would often be mispredicted
            words[count] = own[k];
            count += bitsOf[own[k]] == none ? 1 : 0;
            bitsOf[own[k]] &= own[k + 1];
        }
    }
    const std::span<Id> found = std::span(words).first(count);
    std::ranges::sort(found);
    columns.clear();
    for (const Id word : found)
        for (auto bits = ~static_cast<std::uint32_t>(std::exchange(bitsOf[word], none)); bits != 0; bits &= bits - 1)
            columns.push_back(word * wordLength + std::countr_zero(bits));
}

} // namespace

PackedLists::PackedLists(Id count, Id columns, const ListOf& listOf, const Control& control)
    : columns_(columns), runs_(runCount(count, grain)) {
    forRuns(count, grain, control, [&](Id first, Id last) {
        std::vector<Id> work;
        std::vector<Id> words;
        for (Id list = first; list < last; ++list) {
            words.clear();
            for (const Id column : listOf(list, work)) {
                if (column >= columns)
                    continue;
                if (words.empty() || words.end()[-2] != column / wordLength)
                    words.insert(words.end(), {column / wordLength, none});
                words.back() &= ~static_cast<Id>(1U << column % wordLength);
            }
            runs_[first / grain].add(words);
        }
    });
}

SparseMatrix zerosInUnions(PackedLists lists, Lists listsOf, const Control& control) {
    constexpr Id grain = 256;
    std::vector<SparseMatrix> parts(runCount(listsOf.count(), grain));
    { // which frees both before the matrix takes its memory
        const PackedLists packed = std::move(lists);
        const Lists chosen = std::move(listsOf);
        forRuns(chosen.count(), grain, control, [&](Id first, Id last) {
            const Marks bitsOf(runCount(packed.columns(), wordLength));
            std::vector<Id> words;
            std::vector<Id> columns;
            for (Id row = first; row < last; ++row) {
                if (row == first || !std::ranges::equal(chosen[row], chosen[row - 1])) // as they are inside a cell
                    uniteColumns(packed, chosen[row], bitsOf, words, columns);
                parts[first / grain].pattern.add(columns);
            }
        });
    }
    return stacked(parts, control);
}

SparseMatrix emptyHeads(const Blocks& blocks, const Streaks& streaks, const Control& control) {
    Lists blocksOf;
    std::optional<PackedLists> packed;
    together(
        [&] {
            blocksOf = transposed(blocks.count(), streaks.count(),
                                  checked([&](Id block) { return blocks.dofs(block); }, control),
                                  [&](Id dof) { return streaks.headedBy[dof]; });
        },
        [&] {
            packed.emplace(
                blocks.count(), streaks.firsts.back(), [&](Id block, std::vector<Id>&) { return blocks.dofs(block); },
                control);
        });
    return zerosInUnions(std::move(*packed), std::move(blocksOf), control);
}

} // namespace ifelab
