#include "core/assembly/pattern.h"

#include "core/base/marks.h"

#include <bit>

namespace ifelab {
namespace {

constexpr Id wordLength = 32;

/// The free unknowns of each block as words of bits. They come in runs, so a union has far fewer words to merge and to
/// sort than unknowns.
class PackedBlocks {
public:
    PackedBlocks(const Blocks& blocks, Id rows, const Control& control) : runs_(runCount(blocks.count(), grain)) {
        forRuns(blocks.count(), grain, control, [&](Id first, Id last) {
            std::vector<Id> words;
            for (Id block = first; block < last; ++block) {
                words.clear();
                for (const Id dof : blocks.dofs(block)) {
                    if (dof >= rows)
                        continue;
                    if (words.empty() || words.end()[-2] != dof / wordLength)
                        words.insert(words.end(), {dof / wordLength, none});
                    words.back() &= ~static_cast<Id>(1U << dof % wordLength);
                }
                runs_[first / grain].add(words);
            }
        });
    }

    /// By turns, the number of a word and its bits. Those are cleared for the unknowns, so an empty word is `none`.
    std::span<const Id> operator[](Id block) const { return runs_[block / grain][block % grain]; }

private:
    static constexpr Id grain = 2048;
    std::vector<Lists> runs_;
};

/// In ascending order. `words` is work space.
void uniteColumns(const PackedBlocks& packed, std::span<const Id> blocks, const Marks& bitsOf, std::vector<Id>& words,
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

SparseMatrix emptyHeads(const Blocks& blocks, const Streaks& streaks, const Control& control) {
    constexpr Id grain = 256;
    const Id rows = streaks.firsts.back();
    Lists blocksOf;
    std::optional<PackedBlocks> packed;
    together(
        [&] {
            blocksOf = transposed(blocks.count(), streaks.count(),
                                  checked([&](Id block) { return blocks.dofs(block); }, control),
                                  [&](Id dof) { return streaks.headedBy[dof]; });
        },
        [&] { packed.emplace(blocks, rows, control); });
    std::vector<SparseMatrix> parts(runCount(streaks.count(), grain));
    forRuns(streaks.count(), grain, control, [&](Id first, Id last) {
        const Marks bitsOf(runCount(rows, wordLength));
        std::vector<Id> words;
        std::vector<Id> columns;
        for (Id head = first; head < last; ++head) {
            if (head == first || !std::ranges::equal(blocksOf[head], blocksOf[head - 1])) // as they are inside a cell
                uniteColumns(*packed, blocksOf[head], bitsOf, words, columns);
            parts[first / grain].pattern.add(columns);
        }
    });
    packed.reset();
    blocksOf = {};
    return stacked(parts, control);
}

} // namespace ifelab
