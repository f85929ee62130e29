#pragma once

#include "core/base/types.h"

namespace ifelab {

/// Which blocks of a term are wanted.
enum class Reach {
    Everywhere,
    Walls, ///< those that lie on a wall, or have a fixed degree of freedom
};

/// One term of the form, as a list of small blocks. A block has a row for each of its degrees of freedom, a column for
/// each, and a last column for all that is known, which moves to the right-hand side.
class Terms {
public:
    virtual ~Terms() = default;

    virtual Id count() const = 0;
    virtual std::span<const Id> dofs(Id block) const = 0;
    virtual void write(Id block, double* out) const = 0;
    /// If many blocks are equal, their entries may be computed once and shared. Returns those entries, or else null.
    virtual const Matrix* shared(Id /*block*/) const { return nullptr; }
    /// The wall that a block is an integral over, or `none`.
    virtual int wallOf(Id /*block*/) const { return none; }
    /// Whether the term is like a mass, and gives constants an energy.
    virtual bool weighsConstants() const { return false; }
};

} // namespace ifelab
