#pragma once

#include "core/problem/problem.h"
#include "core/space/discretisation.h"

namespace ifelab {

/// The integrals over cells. Like every local term, each has a row for each unknown, a column for each, and a last
/// column for all that is known, which moves to the right-hand side.
class CellTerms {
public:
    CellTerms(const Problem& problem, const Discretisation& discretisation);

    /// Writes the terms of consecutive cells one after another.
    void write(Id first, Id last, double* out) const;
    /// Without the load.
    Matrix stiffness(Id cell) const;

private:
    /// Of a standard cell, for beta = 1.
    struct Shape {
        double measure = 0;
        Vector stiffness;
    };

    Shape shapeOf(Id cell) const;
    bool isPlain(Id cell) const;
    Vector load(Id cell) const;
    void writePlain(Side side, const std::vector<std::pair<Id, double*>>& cells) const;

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    int count_;
    /// Turns the values of f at a reference rule's points into the load on a cell of measure 1.
    Matrix loadTable_;
    std::vector<Shape> shapes_; ///< one period of them, if the mesh has one
};

} // namespace ifelab
