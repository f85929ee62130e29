#pragma once

// The problem to solve: find u that meets the equation of a Material on each side of the interface, the conditions of a
// Contact on the interface, and a condition on each wall.

#include "core/drawing/drawing.h"
#include "core/geometry/cut_mesh.h"
#include "core/geometry/quadrature.h"
#include "core/problem/contact.h"
#include "core/problem/material.h"
#include "core/problem/step_data.h"

namespace ifelab {

class Formulas;

/// The condition on one wall of the box. Only the data that its kind uses are compiled.
struct WallCondition {
    WallKind kind = WallKind::Dirichlet;
    PerSide<Field> value;
    PerSide<Field> flux; ///< takes the normal too
    PerSide<Field> transfer;
};

/// Which parts of a problem depend on the time.
struct Changes {
    bool interface = false;
    bool coefficients = false; ///< those of the matrix: beta, reaction, capacity, resistance and transfer
    bool capacity = false;
    bool sources = false;
    bool jumps = false;
    bool walls = false; ///< their values and fluxes
};

/// The data at one moment, as the step that leads to it reads them.
struct Problem : Region {
    /// Throws for any mistake in the scene's formulas, and for input beyond the limits.
    explicit Problem(const Scene& scene, const Moment& moment = {});
    /// The problem at another moment of the scene that `earlier` was made from, which need not be parsed again.
    Problem(const Problem& earlier, const Scene& scene, const Moment& moment);

    double time = 0;
    double endTime = 0; ///< 0 if it is steady
    Changes changes;

    PerSide<Material> materials;
    Contact contact;
    /// The state at t = 0. The first steps read it from this formula.
    PerSide<Field> initial;
    bool readsInitialState = false; ///< true at t = 0, and while the scheme's du/dt still involves `initial`
    /// In the order of wallNames.
    std::vector<WallCondition> walls;

    bool hasExact = false;
    PerSide<Field> exact;
    /// The value, then the derivative along each axis.
    PerSide<Field> exactWithGradient;

    std::vector<DrawingFault> drawingFaults;
    std::vector<Notice> warnings;

    bool isSteady() const { return endTime == 0; }
    bool hasVariableBeta() const {
        return !materials[Minus].conductivity().constant() || !materials[Plus].conductivity().constant();
    }
    bool hasSource() const { return !materials[Minus].source().isZero() || !materials[Plus].source().isZero(); }
    bool hasReaction() const { return materials[Minus].hasReaction() || materials[Plus].hasReaction(); }
    bool isDirichlet(int wall) const { return wall != none && walls[wall].kind == WallKind::Dirichlet; }

    std::vector<Mesh::WallFace> dirichletFaces(const Mesh& mesh) const;
    /// Returns the given values at points of the Dirichlet walls. A point that lies in several has the mean of their
    /// values.
    Vector boundaryValues(Side side, Points points) const;
    /// Returns the alpha and the b of beta du/dn = b - alpha u, at the points of a rule on a Neumann or Robin wall.
    std::array<Vector, 2> naturalCondition(int wall, Side side, const Rule& rule) const;
    /// Returns a test of whether a Gauss rule could miss something of the typed data on the interface in a box. The
    /// test is empty if the data are gentle everywhere.
    CutMesh::Roughness interfaceRoughness() const;

    /// Returns the problem for u - level, by subtracting that constant from the walls' values. The source is unchanged,
    /// so the caller must add -level (q + inertia c) to the load.
    Problem loweredBy(double level) const;
    Problem withoutSources() const;
    /// The problem with the same matrix, the value 1 on this wall, and no other data.
    Problem heldAtOne(int wall) const;

    /// The side with the larger beta, if the contrast is so high that rounding there could swamp the other side.
    std::optional<Side> stiffSide(const CutMesh& geometry) const;
    /// Whether the value jump and the flux jump exceed rounding anywhere on this part of the interface.
    std::array<bool, 2> jumpsOn(std::span<const Facet> interface, const Control& control) const;

private:
    /// The largest jumps of the value and the flux, and the largest terms that they are differences of.
    Eigen::Array4d jumpSizesOn(const Rule& interface) const;
    class Compiler;

    std::vector<Point> onWalls(Side side, Points points) const;

    std::shared_ptr<const Formulas> formulas_; ///< kept if they will serve for another moment
    double level_ = 0;                         ///< is taken off the walls' values
    int sharedValue_ = none;                   ///< a Dirichlet wall whose value all the others have too
};

} // namespace ifelab
