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
        if (block < firstJoint_)
            return space_.cellDofs[block];
        return block < firstFurther_ ? jumps_.dofs(block - firstJoint_) : further_[block - firstFurther_].dofs;
    }

    std::size_t size(Id block) const { return dofs(block).size() * (dofs(block).size() + 1); }
    /// A rough measure of the work, in entries of a plain cell.
    std::size_t cost(Id block) const { return size(block) + (block >= firstJoint_ || !space_.isStandard(block) ? 500 : 0); }

    /// `offsets` says where each of the blocks goes in `buffer`.
    void write(Id first, Id last, const std::size_t* offsets, double* buffer) const {
        if (first < firstJoint_)
            cells_.write(first, std::min(last, firstJoint_), buffer + offsets[0]);
        for (Id block = std::max(first, firstJoint_); block < last; ++block) {
            const Id n = countOf(dofs(block));
            Eigen::Map<Matrix> local(buffer + offsets[block - first], n, n + 1);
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
void scatter(const Space& space, std::span<const Id> dofs, const double* local, const Owns& owns, LinearSystem& system) {
    const std::size_t n = dofs.size();
    const Id* columns = system.matrix.pattern.items.data();
    for (std::size_t i = 0; i < n; ++i) {
        const Id row = dofs[i];
        if (row >= space.freeCount || !owns(row))
            continue;
        const Id first = system.matrix.pattern.starts[row];
        const Id length = system.matrix.pattern.starts[row + 1] - first;
        double known = local[i + n * n];
        for (std::size_t j = 0; j < n; ++j) {
            if (dofs[j] >= space.freeCount) {
                known += local[i + n * j] * space.fixedValues[dofs[j] - space.freeCount];
                continue;
            }
            Id place = first; // a binary search without branches, which the column's presence allows
            for (Id left = length; left > 1; left -= left / 2)
                place += columns[place + left / 2] <= dofs[j] ? left / 2 : 0;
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

    // Terms are computed in waves that fit the cache, split into runs of like cost. Each thread then adds its own rows,
    // in the order of the terms.
    constexpr std::size_t runCost = 4096;
    constexpr std::size_t runsPerWave = 96;
    const auto shares = static_cast<Id>(std::bit_floor(static_cast<unsigned>(threadCount())));
    std::vector<double> buffer;
    for (Id first = 0, last = 0; first < blocks.count(); first = last) {
        std::vector<std::size_t> offsets{0};
        std::vector<Id> runStarts{first};
        while (last < blocks.count() && runStarts.size() <= runsPerWave) {
            for (std::size_t cost = 0; last < blocks.count() && cost < runCost; cost += blocks.cost(last++))
                offsets.push_back(offsets.back() + blocks.size(last));
            runStarts.push_back(last);
        }
        buffer.resize(std::max(buffer.size(), offsets.back()));
        forEach(countOf(runStarts) - 1, 1, control, [&](Id run) {
            blocks.write(runStarts[run], runStarts[run + 1], &offsets[runStarts[run] - first], buffer.data());
        });
        forEach(shares, 1, control, [&](Id share) {
            const auto owns = [&](Id row) { return ((row >> 6) & (shares - 1)) == share; };
            for (Id block = first; block < last; ++block)
                scatter(space, blocks.dofs(block), &buffer[offsets[block - first]], owns, system);
        });
        control.report("Assembling", 0.3 + 0.3 * last / blocks.count());
    }
    return system;
}

} // namespace ifelab
