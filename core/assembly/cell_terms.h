#pragma once

#include "core/geometry/mesh_rule.h"
#include "core/problem/problem.h"
#include "core/space/discretisation.h"

#include <unordered_map>

namespace ifelab {

/// The integrals over cells: the stiffness, the masses and the source, in blocks as those of Terms. Nearly all the work
/// is here, so cells are written in batches, and those that the matrix's streaks repeat add only their loads.
class CellTerms {
public:
    CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control);

    /// Writes their terms one after another.
    void write(std::span<const Id> cells, double* out) const;
    /// In a space on hosts: the first cell of which this one is a translate, with its functions and its beta.
    /// Otherwise, and if it can have none, `none`.
    Id originalOf(Id cell) const;
    /// Without the masses and the load.
    Matrix stiffness(Id cell) const;
    /// Computes these cells' stiffness once, for all later calls.
    void keepStiffness(const std::vector<Id>& cells, const Control& control);

    /// A plain cell's stiffness is a combination of the reference element's matrices.
    bool isPlain(Id cell) const { return plain_[cell] != 0; }
    /// Whether the matrices of congruent plain cells on this side are equal.
    bool isUniform(Side side) const { return uniform_[side]; }
    bool hasMass() const { return !masses_[Minus].empty() || !masses_[Plus].empty(); }
    /// The sum of the masses' coefficients.
    Vector massDensity(Side side, Points points) const;
    /// The integral of the source over a side, less that of the masses times the function with these values.
    double netSource(Side side, const Vector& values, const Control& control) const;
    /// Of plain cells that have only free unknowns.
    void addLoads(std::span<const Id> cells, Vector& sums) const;

private:
    /// Of a standard cell, for beta = 1.
    struct Shape {
        double measure = 0;
        Vector stiffness;
    };

    /// The term factor (coefficient u, v).
    struct Mass {
        const Field* coefficient;
        double factor;
    };

    bool provesPlain(Id cell) const;
    bool isRepeatable(Id cell) const;
    void keepOriginals(const Control& control);
    void findShape(Id cell, Shape& shape) const;
    double measureOf(Id cell) const;
    /// `own` holds the shape if the mesh has no period.
    const Shape& shapeOf(Id cell, Shape& own) const;
    Matrix integratedStiffness(Id cell) const;

    /// A column for each cell, as if its measure were 1.
    Matrix unitLoads(Side side, Points points) const;
    void addLoadAndMasses(Id cell, Eigen::Map<Matrix>& local) const;
    void addPlainMasses(Side side, const std::vector<Id>& cells, Points points,
                        const std::vector<double*>& places) const;
    void writePlain(Side side, const std::vector<Id>& cells, const std::vector<double*>& places) const;

    const Problem& problem_;
    const Discretisation& discretisation_;
    const Space& space_;
    const Form& form_;
    const Equation& equation_;
    PerSide<std::vector<Mass>> masses_;
    PerSide<bool> uniform_{};
    int count_;
    MeshRule rule_;
    /// Turns the values of f at a reference rule's points into the load on a cell of measure 1.
    Matrix loadTable_;
    /// The same for a coefficient and its mass matrix.
    Matrix massTable_;
    std::vector<Shape> shapes_; ///< one period of them, if the mesh has one
    std::vector<std::uint8_t> plain_;
    PerSide<std::vector<Id>> originals_; ///< for one period of cells
    std::unordered_map<Id, Matrix> kept_;
};

} // namespace ifelab
