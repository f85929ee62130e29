#pragma once

#include "core/assembly/blocks.h"
#include "core/geometry/mesh_rule.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

#include <unordered_map>

namespace ifelab {

/// The integrals of the materials' equations over cells, a Block for each.
///
/// Most cells are plain: they are uncut, have the reference element's functions, and need no special rule. Their blocks
/// are combinations of the reference element's tables, and are written in batches. Any other cell is integrated piece
/// by piece, by its Material.
class CellTerms {
public:
    CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control);

    /// Writes the block of each of these cells.
    void write(std::span<const Id> cells, std::span<const Block> blocks) const;
    /// Returns a cell's block without the masses and the load.
    Matrix stiffness(Id cell) const;
    /// Computes these cells' stiffness once, for all later calls.
    void keepStiffness(const std::vector<Id>& cells, const Control& control);
    /// Adds only the loads of some plain cells, to a vector with an entry for each degree of freedom.
    void addLoads(std::span<const Id> cells, Vector& sums) const;

    bool isPlain(Id cell) const { return plain_[cell] != 0; }
    /// Whether the matrices of congruent plain cells on this side are equal.
    bool isUniform(Side side) const { return problem_.materials[side].isUniform(equation_.inertia); }

private:
    /// What the block of a plain cell takes from the cell's shape.
    struct Shape {
        double measure = 0;
        Vector stiffness; ///< for beta = 1
    };

    bool provesPlain(Id cell) const;
    void findShape(Id cell, Shape& shape) const;
    double measureOf(Id cell) const;
    /// If the mesh is not structured, the shape is written to `own`.
    const Shape& shapeOf(Id cell, Shape& own) const;
    Matrix integratedStiffness(Id cell) const;
    /// Returns the loads of the cells that have these points, a column for each, as if their measures were 1.
    Matrix unitLoads(Side side, Points points) const;
    void addMassesAndLoad(Id cell, Eigen::Map<Matrix>& block) const;
    void writePlain(Side side, const std::vector<Id>& cells, const std::vector<double*>& places) const;

    const Problem& problem_;
    const Space& space_;
    const Form& form_;
    const Equation& equation_;
    MeshRule rule_;
    /// Turns the values of f at a reference rule's points into the load on a cell of measure 1.
    Matrix loadTable_;
    /// The same for a coefficient and its mass matrix.
    Matrix massTable_;
    /// The shapes of one square's cells, if the mesh is structured. Translates then have equal matrices to the last
    /// bit.
    std::vector<Shape> shapes_;
    std::vector<std::uint8_t> plain_;
    std::unordered_map<Id, Matrix> kept_;
};

} // namespace ifelab
