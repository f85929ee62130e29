#pragma once

#include "core/base/lists.h"
#include "core/runtime/machine.h"

namespace ifelab {

/// One term of a weak form on one cell or facet, as a small dense matrix. It has a row for each of its degrees of
/// freedom, a column for each, and a last column for all that is known, which moves to the right-hand side.
struct Block {
    std::span<const Id> dofs;
    int wall = none;              ///< the wall or the surface that it is an integral over, if any
    bool weighsConstants = false; ///< whether it is like a mass, and gives constants an energy
    bool isShared = false;        ///< whether equal blocks have the same `entries`; it then adds nothing to the load
    double* entries = nullptr;

    Eigen::Map<Matrix> matrix() const { return {entries, countOf(dofs), countOf(dofs) + 1}; }

    /// Multiplies by the vector that has valueOf(dof) for each degree of freedom, and `ofKnown` for the last column.
    /// Each term of the product goes to add(dof, term).
    template <class ValueOf, class Add>
    void multiply(const ValueOf& valueOf, double ofKnown, const Add& add) const {
        for (std::size_t j = 0; j <= dofs.size(); ++j)
            if (const double value = j < dofs.size() ? valueOf(dofs[j]) : ofKnown; value != 0)
                for (std::size_t i = 0; i < dofs.size(); ++i)
                    add(dofs[i], value * entries[i + j * dofs.size()]);
    }
};

/// A list of blocks, with the memory that they refer to.
struct Blocks {
    std::vector<Block> all;
    Lists jointDofs; ///< those of the blocks that join two cells
    std::vector<Vector> memory;

    /// Gives entries to the blocks from the number `first` on, and returns those blocks to be written.
    std::span<const Block> makeRoomFrom(Id first) {
        const std::span<Block> added = std::span(all).subspan(first);
        Eigen::Index size = 0;
        for (const Block& block : added)
            size += block.matrix().size();
        requireMemory(2 * 8.0 * static_cast<double>(size)); // their sum needs as much again
        for (double* next = memory.emplace_back(size).data(); Block & block : added)
            block.entries = std::exchange(next, next + block.matrix().size());
        return added;
    }
};

} // namespace ifelab
