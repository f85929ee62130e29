#pragma once

#include "core/geometry/mesh_rule.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

#include <unordered_map>

namespace ifelab {

/// The integrals over cells. Like every local term, each has a row for each unknown, a column for each, and a last
/// column for all that is known, which moves to the right-hand side.
class CellTerms {
public:
    CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control);

    /// Writes their terms one after another.
    void write(std::span<const Id> cells, double* out) const;
    /// Without the load.
    Matrix stiffness(Id cell) const;
    /// Computes these cells' stiffness once, for all later calls.
    void keepStiffness(const std::vector<Id>& cells, const Control& control);

    /// A plain cell's stiffness is a combination of the reference element's matrices.
    bool isPlain(Id cell) const { return plain_[cell] != 0; }
    /// Of plain cells that have only free unknowns.
    void addLoads(std::span<const Id> cells, Vector& sums) const;

private:
    /// Of a standard cell, for beta = 1.
    struct Shape {
        double measure = 0;
        Vector stiffness;
    };

    bool provesPlain(Id cell) const;
    Shape shapeOf(Id cell) const;
    /// `own` holds the shape if the mesh has no period.
    const Shape& shapeOf(Id cell, Shape& own) const;
    Matrix integratedStiffness(Id cell) const;

    /// A column for each cell, as if its measure were 1.
    Matrix unitLoads(Side side, Points points) const;
    Rule loadRule(Id cell, Side side) const;
    Vector load(Id cell) const;
    void writePlain(Side side, const std::vector<Id>& cells, const std::vector<double*>& places) const;

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    int count_;
    MeshRule rule_;
    /// Turns the values of f at a reference rule's points into the load on a cell of measure 1.
    Matrix loadTable_;
    std::vector<Shape> shapes_; ///< one period of them, if the mesh has one
    std::vector<std::uint8_t> plain_;
    std::unordered_map<Id, Matrix> kept_;
};

} // namespace ifelab
