#pragma once

// The differential equation on one side of the interface:
//
//     c du/dt - div(beta grad u) + q u = f.
//
// This file is the only one that knows which terms the equation has. The assembler, the estimate, the heat balance and
// the pictures ask a Material for the flux, the local matrices and the residual.
//
// Two conventions run through it. "Jets" are a matrix with a row for each point, which holds a function's value and
// then its gradient. In a step in time, du/dt is `inertia` times u, less a sum of earlier states that the stepper adds
// to the load; a steady problem has no inertia.

#include "core/geometry/quadrature.h"
#include "core/polynomials/piece.h"
#include "core/problem/field.h"

#include <functional>

namespace ifelab {

/// The equation in symbols. A Material is compiled from it, and the data of an exact solution are derived with it.
struct MaterialFormulas {
    /// `read` gives one of the side's formulas by its name in the scene file.
    MaterialFormulas(const std::function<Expression(const std::string& name)>& read, int dimension);

    /// Returns beta du/dn, in which the normal is an input of the graph.
    Expression normalFlux(Expression u) const;
    /// Whether a term takes heat away, so that an insulated box does not keep all that it is given.
    bool removesHeat() const { return reaction.constant() != 0.0; }
    /// Replaces the source by the one that makes u a solution, given du/dt.
    void deriveSource(Expression u, Expression rate);

    int dimension;
    Expression beta;
    Expression reaction;
    Expression capacity;
    Expression source;
};

class Material {
public:
    Material() = default;
    /// `compile` turns a formula into a Field whose errors name the key of that name.
    Material(const MaterialFormulas& formulas,
             const std::function<Field(Expression formula, const std::string& name)>& compile);

    // The diffusion. The flux and the conormals may be asked for beyond the side, and are NaN where beta is undefined.

    /// The size of beta as one number. It scales penalties and norms, and enters the local problems of the elements.
    const Field& conductivity() const { return beta_; }
    /// Returns beta grad u, with a row for each point. Heat flows against it.
    Matrix flux(Points points, const Matrix& jets) const;
    /// Returns beta du/dn, for a normal at each point.
    Vector normalFlux(Points points, Points normals, const Matrix& jets) const;
    /// Returns beta n. The derivative of a function along this vector is its flux beta du/dn.
    std::vector<Point> conormals(Points points, Points normals) const;
    /// Returns beta grad u . grad v.
    Vector energyDensity(Points points, const Matrix& u, const Matrix& v) const;
    /// Integrates that over a piece for all pairs of shape functions, in the layout of Piece::energies.
    Matrix stiffness(const Piece& piece, const Rule& rule) const;

    // The terms without derivatives in space.

    const Field& source() const { return source_; }
    const Field& capacity() const { return capacity_; }
    bool hasReaction() const { return !reaction_.isZero(); }
    bool hasMass(double inertia) const { return hasReaction() || inertia != 0; }
    /// Returns the factor of u in the equation, q + inertia c.
    Vector massDensity(Points points, double inertia) const;
    /// Returns the source less the mass density times u: the heat that is made and not stored, for each unit of volume.
    Vector netSource(Points points, const Vector& values, double inertia) const;
    /// Adds the mass matrix of a piece to a cell's block, and takes the load off the block's last column.
    void addMassAndLoad(const Piece& piece, const Rule& rule, double inertia, Eigen::Map<Matrix>& block) const;

    /// Returns the strong residual of the steady equation, f + div(beta grad u) - q u. Data count as zero where they
    /// are undefined. `sizes` are those of the points' cells, and set the step with which beta is differentiated.
    Vector residual(Points points, const Matrix& jets, const Vector& laplacians, const Vector& sizes) const;
    /// Returns max(beta k^2, q, rate c) at each point: the largest term of the equation for a disturbance of height 1
    /// and wave number k. The estimate divides the squared residual by this.
    Vector stiffnessOfDisturbance(Points points, const Vector& squaredWaveNumbers, double rate) const;

    /// Whether all the coefficients of the matrix are constant, so that congruent cells have equal matrices.
    bool isUniform(double inertia) const;
    Material withoutSource() const;

    /// A datum that is integrated over cells, with the words that a warning has for it.
    struct Datum {
        const Field* field;
        const char* noun;
    };
    std::vector<Datum> dataOnCells(bool isSteady) const;

private:
    Field beta_;
    Field reaction_;
    Field capacity_;
    Field source_;
};

} // namespace ifelab
