#include "core/assembly/assemble.h"

#include "core/assembly/streaks.h"
#include "core/base/marks.h"

#include <bit>

namespace ifelab {
namespace {

/// All the local terms of a discretisation in one sequence: cells, then couplings, then the form's further terms. Of
/// the cells, only those are here that add to the head of a streak.
class Blocks {
public:
    Blocks(const Discretisation& discretisation, const CellTerms& cellTerms, const JumpTerms& jumps,
           const Streaks& streaks)
        : space_(discretisation.space), further_(discretisation.form.terms), cellTerms_(cellTerms), jumps_(jumps),
          cells_(streaks.cellsAtHeads), firstCoupling_(countOf(cells_)),
          firstFurther_(firstCoupling_ + jumps_.count()) {}

    Id count() const { return firstFurther_ + countOf(further_); }

    std::span<const Id> dofs(Id block) const {
        if (block < firstCoupling_) [[likely]]
            return space_.cellDofs[cells_[block]];
        return block < firstFurther_ ? jumps_.dofs(block - firstCoupling_) : further_[block - firstFurther_].dofs;
    }

    std::size_t size(Id block) const { return dofs(block).size() * (dofs(block).size() + 1); }

    /// Consecutive blocks of one kind, about enough work for a task.
    struct Run {
        Id first;
        Id last;
    };

    std::vector<Run> runs() const {
        constexpr std::size_t entriesPerRun = 3072;
        constexpr std::size_t overheadOfACoupling = 300;
        std::vector<Run> all;
        for (Id first = 0; first < count(); first = all.back().last) {
            const bool isCell = first < firstCoupling_;
            const auto length = static_cast<Id>(1 + entriesPerRun / (size(first) + (isCell ? 0 : overheadOfACoupling)));
            all.push_back({first, std::min(first + length, isCell ? firstCoupling_ : count())});
        }
        return all;
    }

    void write(const Run& run, std::vector<double>& buffer) const {
        std::size_t entries = 0;
        for (Id block = run.first; block < run.last; ++block)
            entries += size(block);
        buffer.resize(entries);
        double* out = buffer.data();
        if (run.first < firstCoupling_)
            return cellTerms_.write(std::span(cells_).subspan(run.first, run.last - run.first), out);
        for (Id block = run.first; block < run.last; out += size(block++)) {
            const Id n = countOf(dofs(block));
            Eigen::Map<Matrix> local(out, n, n + 1);
            if (block < firstFurther_)
                jumps_.write(block - firstCoupling_, out);
            else
                local << further_[block - firstFurther_].matrix, Vector::Zero(n);
        }
    }

private:
    const Space& space_;
    const std::vector<Form::Term>& further_;
    const CellTerms& cellTerms_;
    const JumpTerms& jumps_;
    const std::vector<Id>& cells_;
    Id firstCoupling_;
    Id firstFurther_;
};

SparseMatrix emptyHeads(const Blocks& blocks, const Streaks& streaks, const Control& control) {
    constexpr Id grain = 256;
    const Id rows = streaks.firsts.back();
    const Lists blocksOf = transposed(
        blocks.count(), streaks.count(), [&](Id block) { return blocks.dofs(block); },
        [&](Id dof) { return streaks.headedBy[dof]; });
    std::vector<SparseMatrix> parts(runCount(streaks.count(), grain));
    forRuns(streaks.count(), grain, control, [&](Id first, Id last) {
        const Marks seen(rows);
        Lists& pattern = parts[first / grain].pattern;
        std::vector<Id> columns;
        for (Id head = first; head < last; ++head) {
            if (head > first && std::ranges::equal(blocksOf[head], blocksOf[head - 1])) { // as inside a cell
                pattern.add(columns);
                continue;
            }
            columns.clear();
            for (const Id block : blocksOf[head])
                for (const Id column : blocks.dofs(block))
                    if (column < rows && std::exchange(seen[column], head) == none)
                        columns.push_back(column);
            for (const Id column : columns)
                seen[column] = none;
            std::sort(columns.begin(), columns.end());
            pattern.add(columns);
        }
    });
    return stacked(parts);
}

/// Adds those rows of a local term that belong to this share of the matrix.
template <class Owns>
void scatter(const Space& space, const Streaks& streaks, std::span<const Id> dofs, const double* local,
             const Owns& owns, LinearSystem& system) {
    const std::size_t n = dofs.size();
    SparseMatrix& heads = system.matrix.heads;
    const Id* columns = heads.pattern.items.data();
    for (std::size_t i = 0; i < n; ++i) {
        const Id row = dofs[i];
        if (row >= space.freeCount || !owns(row))
            continue;
        double known = local[i + n * n];
        const Id head = streaks.headedBy[row];
        if (head == none) {
            system.rightHandSide[row] -= known;
            continue;
        }
        const Id first = heads.pattern.starts[head];
        const Id length = heads.pattern.starts[head + 1] - first;
        Id place = first - 1;
        for (std::size_t j = 0; j < n; ++j) {
            if (dofs[j] >= space.freeCount) {
                known += local[i + n * j] * space.fixedValues[dofs[j] - space.freeCount];
                system.wallCoupling[row] += local[i + n * j];
                continue;
            }
            if (local[i + n * j] == 0) // as along the hypotenuse of a right triangle
                continue;
            if (++place == first + length || columns[place] != dofs[j]) { // unknowns often come in runs
                place = first;
                for (Id left = length; left > 1; left -= left / 2)
                    place += columns[place + left / 2] <= dofs[j] ? left / 2 : 0;
            }
            heads.values[place] += local[i + n * j];
        }
        system.rightHandSide[row] -= known;
    }
}

/// The cells that are not among the blocks add only their loads. Slabs of the grid that are two apart share no unknown,
/// so the even ones are done in parallel, and then the odd ones.
void addRemainingLoads(const Mesh& mesh, const CellTerms& cellTerms, const Streaks& streaks, Vector& sums,
                       const Control& control) {
    const std::vector<Id>& done = streaks.cellsAtHeads;
    if (countOf(done) == mesh.cellCount())
        return;
    const Id layer = mesh.cellCount() / mesh.grid().counts[mesh.dimension() - 1];
    const Id slab = layer * runCount(512, layer);
    for (const Id parity : {0, 1}) {
        forEach((runCount(mesh.cellCount(), slab) + 1 - parity) / 2, 1, control, [&](Id pair) {
            const Id first = (2 * pair + parity) * slab;
            const Id last = std::min(first + slab, mesh.cellCount());
            std::vector<Id> cells;
            cells.reserve(slab);
            auto next = std::lower_bound(done.begin(), done.end(), first);
            for (Id cell = first; cell < last; ++cell) {
                if (next != done.end() && *next == cell)
                    ++next;
                else
                    cells.push_back(cell);
            }
            cellTerms.addLoads(cells, sums);
        });
    }
}

} // namespace

LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    CellTerms cellTerms(problem, discretisation, control);
    const JumpTerms jumps(problem, discretisation, cellTerms, control);
    const Streaks streaks(problem, discretisation, cellTerms, jumps, control);
    const Blocks blocks(discretisation, cellTerms, jumps, streaks);
    LinearSystem system{{{}, streaks.firsts}, Vector::Zero(space.freeCount), Vector::Zero(space.freeCount)};
    together([&] { system.matrix.heads = emptyHeads(blocks, streaks, control); },
             [&] { addRemainingLoads(*space.mesh, cellTerms, streaks, system.rightHandSide, control); });

    // Terms are computed in waves that fit the cache. Each thread then adds its own rows, in the order of the terms.
    constexpr std::size_t runsPerWave = 64;
    const std::vector<Blocks::Run> runs = blocks.runs();
    const auto shares = static_cast<Id>(std::bit_floor(static_cast<unsigned>(threadCount())));
    std::vector<std::vector<double>> buffers(runsPerWave);
    for (std::size_t first = 0; first < runs.size(); first += runsPerWave) {
        const std::span wave = std::span(runs).subspan(first, std::min(runsPerWave, runs.size() - first));
        forEach(countOf(wave), 1, control, [&](Id run) { blocks.write(wave[run], buffers[run]); });
        forEach(shares, 1, control, [&](Id share) {
            const auto owns = [&](Id row) { return ((row >> 6) & (shares - 1)) == share; };
            for (std::size_t run = 0; run < wave.size(); ++run) {
                const double* local = buffers[run].data();
                for (Id block = wave[run].first; block < wave[run].last; local += blocks.size(block++))
                    scatter(space, streaks, blocks.dofs(block), local, owns, system);
            }
        });
        control.report("Assembling", 0.3 + 0.3 * wave.back().last / blocks.count());
    }
    return system;
}

} // namespace ifelab
