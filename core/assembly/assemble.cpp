#include "core/assembly/assemble.h"

#include "core/assembly/jump_terms.h"

#include <bit>

namespace ifelab {
namespace {

/// All the local terms of a discretisation in one sequence: cells, then joints, then the form's further terms.
class Blocks {
public:
    Blocks(const Problem& problem, const Discretisation& discretisation, const Control& control)
        : space_(discretisation.space), further_(discretisation.form.terms), cells_(problem, discretisation),
          jumps_(problem, discretisation, cells_, control), firstJoint_(space_.mesh->cellCount()),
          firstFurther_(firstJoint_ + jumps_.count()) {}

    Id count() const { return firstFurther_ + countOf(further_); }

    std::span<const Id> dofs(Id block) const {
        if (block < firstJoint_) [[likely]]
            return space_.cellDofs[block];
        return block < firstFurther_ ? jumps_.dofs(block - firstJoint_) : further_[block - firstFurther_].dofs;
    }

    std::size_t size(Id block) const { return dofs(block).size() * (dofs(block).size() + 1); }

    /// Consecutive blocks of one kind, about enough work for a task.
    struct Run {
        Id first;
        Id last;
    };

    std::vector<Run> runs() const {
        constexpr std::size_t entriesPerRun = 3072;
        constexpr std::size_t overheadOfAJoint = 300;
        std::vector<Run> all;
        for (Id first = 0; first < count(); first = all.back().last) {
            const bool isCell = first < firstJoint_;
            const auto length = static_cast<Id>(1 + entriesPerRun / (size(first) + (isCell ? 0 : overheadOfAJoint)));
            all.push_back({first, std::min(first + length, isCell ? firstJoint_ : count())});
        }
        return all;
    }

    void write(const Run& run, std::vector<double>& buffer) const {
        std::size_t entries = 0;
        for (Id block = run.first; block < run.last; ++block)
            entries += size(block);
        buffer.resize(entries);
        double* out = buffer.data();
        if (run.first < firstJoint_)
            return cells_.write(run.first, run.last, out);
        for (Id block = run.first; block < run.last; out += size(block++)) {
            const Id n = countOf(dofs(block));
            Eigen::Map<Matrix> local(out, n, n + 1);
            if (block < firstFurther_)
                local = jumps_.term(block - firstJoint_);
            else
                local << further_[block - firstFurther_].matrix, Vector::Zero(n);
        }
    }

private:
    const Space& space_;
    const std::vector<Form::Term>& further_;
    CellTerms cells_;
    JumpTerms jumps_;
    Id firstJoint_;
    Id firstFurther_;
};

SparseMatrix emptyMatrix(const Blocks& blocks, Id rows, const Control& control) {
    constexpr Id grain = 1024;
    const Lists blocksOf = transposed(blocks.count(), rows, [&](Id block) { return blocks.dofs(block); });
    std::vector<SparseMatrix> parts(runCount(rows, grain));
    forRuns(rows, grain, control, [&](Id first, Id last) {
        thread_local std::vector<Id> marks; // all zero between rows
        marks.resize(std::max<std::size_t>(marks.size(), rows));
        Id* seen = marks.data();
        Lists& pattern = parts[first / grain].pattern;
        std::vector<Id> columns;
        for (Id row = first; row < last; ++row) {
            if (row > first && std::ranges::equal(blocksOf[row], blocksOf[row - 1])) { // as inside a cell
                pattern.add(columns);
                continue;
            }
            columns.clear();
            for (const Id block : blocksOf[row])
                for (const Id column : blocks.dofs(block))
                    if (column < rows && std::exchange(seen[column], 1) == 0)
                        columns.push_back(column);
            for (const Id column : columns)
                seen[column] = 0;
            std::sort(columns.begin(), columns.end());
            pattern.add(columns);
        }
    });
    return stacked(parts);
}

/// Adds those rows of a local term that belong to this share of the matrix.
template <class Owns>
void scatter(const Space& space, std::span<const Id> dofs, const double* local, const Owns& owns,
             LinearSystem& system) {
    const std::size_t n = dofs.size();
    const Id* columns = system.matrix.pattern.items.data();
    for (std::size_t i = 0; i < n; ++i) {
        const Id row = dofs[i];
        if (row >= space.freeCount || !owns(row))
            continue;
        const Id first = system.matrix.pattern.starts[row];
        const Id length = system.matrix.pattern.starts[row + 1] - first;
        double known = local[i + n * n];
        Id place = first - 1;
        for (std::size_t j = 0; j < n; ++j) {
            if (dofs[j] >= space.freeCount) {
                known += local[i + n * j] * space.fixedValues[dofs[j] - space.freeCount];
                continue;
            }
            if (local[i + n * j] == 0) // as along the hypotenuse of a right triangle
                continue;
            if (++place == first + length || columns[place] != dofs[j]) { // unknowns often come in runs
                place = first;
                for (Id left = length; left > 1; left -= left / 2)
                    place += columns[place + left / 2] <= dofs[j] ? left / 2 : 0;
            }
            system.matrix.values[place] += local[i + n * j];
        }
        system.rightHandSide[row] -= known;
    }
}

} // namespace

LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const Blocks blocks(problem, discretisation, control);
    LinearSystem system{emptyMatrix(blocks, space.freeCount, control), Vector::Zero(space.freeCount)};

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
                    scatter(space, blocks.dofs(block), local, owns, system);
            }
        });
        control.report("Assembling", 0.3 + 0.3 * wave.back().last / blocks.count());
    }
    return system;
}

} // namespace ifelab
