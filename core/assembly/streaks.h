#pragma once

#include "core/assembly/weak_form.h"

namespace ifelab {

/// Which rows of the matrix need assembling. Where the space `runsAlongLines`, a row that is clear of the
/// interface and the boundary, with constant coefficients, repeats the one before it. See StencilMatrix.
struct Streaks {
    Streaks(const WeakForm& form, const CutMesh& geometry, const Control& control);

    Id count() const { return countOf(firsts) - 1; }

    /// The row at which each streak starts, and last the number of rows.
    std::vector<Id> firsts;
    /// For each degree of freedom, the streak that starts with it, or `none`.
    std::vector<Id> headedBy;
    /// In ascending order. Every other cell is plain, and has only free unknowns.
    std::vector<Id> cellsAtHeads;
};

} // namespace ifelab
