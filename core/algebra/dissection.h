#pragma once

// An order of elimination for a sparse matrix, by geometric nested dissection: planes split the unknowns by their
// coordinates. This fills in less than minimum degree does, and takes a fraction of the time to find.

#include "core/algebra/sparse.h"

namespace ifelab {

struct Dissection {
    /// A range of the order. Two halves that are not coupled to each other come first, and then their separator.
    struct Part {
        Id first = 0;
        Id separator = 0;
        Id last = 0;
        std::vector<Part> halves; ///< empty in a leaf, which is all separator
    };

    std::vector<Id> order;
    Part whole;
};

/// A lattice whose planes, and their repeated halvings, are likely to give thin separators. The order is a valid one
/// whatever the hint.
struct DissectionHint {
    Point origin;
    Point spacing;
    Point counts; ///< of the lattice's intervals along each axis, and 0 along an unused axis
    /// The least distance between planes that is worth trying, in intervals.
    double finest = 1;
    /// Whether the unknowns fill the lattice evenly. If not, several planes are tried for each cut.
    bool isEven = true;
};

/// `placeOf` gives the coordinates of each row's unknown.
Dissection dissect(const SparseMatrix& matrix, const std::function<Point(Id)>& placeOf, const DissectionHint& hint,
                   const Control& control = {});

} // namespace ifelab
