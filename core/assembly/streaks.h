#pragma once

#include "core/assembly/weak_form.h"

namespace ifelab {

/// Which rows of the matrix need assembling. On a structured mesh with constant coefficients, a row that is clear of
/// the interface and the boundary repeats the one before it, one column further on. A StencilMatrix stores only the
/// head, or first row, of each such streak.
///
/// This fast path makes ppife-free at n = 1024 three times as fast, in 60% of the memory.
struct Streaks {
    /// The form must not have its cells yet.
    Streaks(const WeakForm& form, const CutMesh& geometry, const Control& control);

    Id count() const { return countOf(firsts) - 1; }

    /// The row at which each streak starts, and last the number of rows.
    std::vector<Id> firsts;
    /// For each degree of freedom, the streak that starts with it, or `none`.
    std::vector<Id> headedBy;
    /// The cells whose blocks are needed, in ascending order. Every other cell is plain, and has only unknowns.
    std::vector<Id> cellsAtHeads;
};

} // namespace ifelab
