#pragma once

#include "core/base/sparse.h"
#include "core/space/space.h"

namespace ifelab {

/// An order of elimination for the free unknowns, by nested dissection along the lines of the mesh's grid. It fills in
/// less than minimum degree does, and takes a fraction of the time to find.
struct Dissection {
    /// A stretch of the order: two halves that are not coupled to each other, and then the separator between them.
    struct Part {
        Id first = 0;
        Id separator = 0;
        Id last = 0;
        std::vector<Part> halves; ///< none in a leaf, which is all separator
    };

    std::vector<Id> order;
    Part whole;
};

Dissection dissect(const SparseMatrix& matrix, const Space& space);

} // namespace ifelab
