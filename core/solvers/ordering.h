#pragma once

#include "core/algebra/sparse.h"
#include "core/runtime/parallel.h"
#include "core/space/space.h"

namespace ifelab {

/// An order of elimination, by nested dissection of the unknowns' places. It fills in less than minimum degree does,
/// and takes a fraction of the time to find.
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

/// Where to try cuts. The lines of the grid and their halvings are most likely lines of the mesh, and so thin
/// separators; the order is a valid one on any mesh.
struct CuttingHint {
    Grid grid;
    /// The size of the smallest cell, in squares of the grid.
    double finest = 1;
    /// Whether the unknowns fill the box evenly. If not, each cut is chosen by counting.
    bool isEven = true;

    static CuttingHint of(const Mesh& mesh);
};

/// `placeOf` gives the position of each row's unknown.
Dissection dissect(const SparseMatrix& matrix, const std::function<Point(Id)>& placeOf, const CuttingHint& hint,
                   const Control& control = {});

} // namespace ifelab
